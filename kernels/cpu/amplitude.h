/* The amplitude kernel, compiled once for each instruction set. */
#ifndef KTM_KERNELS_CPU_AMPLITUDE_H
#define KTM_KERNELS_CPU_AMPLITUDE_H

#include "kernels/amplitude/plan.h"
#include "kernels/cpu/isa.h"
#include "kernels/process/electroweak.h"

/* A state in chain order, and what ktm_amplitude gives for it. */
typedef struct {
  ktm_momentum momentum[KTM_MAX_PARTONS];
  int32_t id[KTM_MAX_PARTONS];
  double squared, chain_share;
} ktm_amplitude_point;

/* For the host. `scratch` has room for plan->scratch_reals times `lanes` doubles, aligned to
 * KTM_LANE_ALIGNMENT. */
typedef struct {
  int lanes;
  void (*evaluate)(const ktm_amplitude_plan *plan, const ktm_electroweak *ew,
                   ktm_amplitude_point *points, size_t count, void *scratch);
} ktm_amplitude_lanes;

KTM_DECLARE_FOR_EACH_ISA(const ktm_amplitude_lanes, ktm_amplitude_lanes);

#if defined(KTM_ISA_SUFFIX) && !KTM_SINGLE
#include "kernels/amplitude/amplitude.h"

/* For other lane code: ktm_amplitude with a stride of 1. */
ktm_amplitude_result KTM_FOR_THIS_ISA(ktm_cpu_amplitude)(const ktm_amplitude_plan *plan,
                                                         const ktm_electroweak *ew,
                                                         const ktm_state *state, ktm_real *scratch);
#endif

#endif
