/* The stages of the screen one at a time, for timing them. */
#ifndef KTM_KERNELS_CPU_STAGES_H
#define KTM_KERNELS_CPU_STAGES_H

#include "kernels/cpu/isa.h"
#include "kernels/math/stream.h"
#include "kernels/pipeline/kernel_model.h"
#include "ktmerge/bench.h"

/* Sampling, clustering or weights, for about `count` items. Returns the number done: none, if no
 * state was found that passes the cut. */
typedef uint32_t ktm_stage_loop(ktm_kernel_model model, ktm_stream stream, ktm_stage stage,
                                uint32_t count);

KTM_DECLARE_FOR_EACH_ISA(ktm_stage_loop, ktm_stage_double);
KTM_DECLARE_FOR_EACH_ISA(ktm_stage_loop, ktm_stage_single);

#endif
