/* The candidate pipeline as loops over lanes, compiled once for each instruction set. */
#ifndef KTM_KERNELS_CPU_PIPELINE_H
#define KTM_KERNELS_CPU_PIPELINE_H

#include "kernels/amplitude/plan.h"
#include "kernels/cpu/isa.h"
#include "kernels/event/hard_event.h"
#include "kernels/pipeline/job.h"
#include "kernels/pipeline/kernel_model.h"

/* Screens `count` candidates from `first` on. Returns the number of survivors. */
typedef uint32_t ktm_screen_loop(ktm_kernel_model model, const ktm_job *job, uint32_t first,
                                 uint32_t count, ktm_survivor *survivors, ktm_job_sums *sums);

/* Gives survivors their amplitude. Returns the number of accepted events. `scratch` is aligned to
 * KTM_LANE_ALIGNMENT, and has that many bytes for each of the plan's scratch reals. */
typedef uint32_t ktm_accept_loop(ktm_kernel_model model, const ktm_amplitude_plan *plan,
                                 const ktm_job *job, const ktm_survivor *survivors, uint32_t count,
                                 void *scratch, ktm_hard_event *events, ktm_job_sums *sums);

/* Finds where in the sampler's tables each survivor fell. */
typedef void ktm_trace_loop(ktm_kernel_model model, ktm_stream stream,
                            const ktm_survivor *survivors, uint32_t count, ktm_trace *traces);

KTM_DECLARE_FOR_EACH_ISA(ktm_screen_loop, ktm_screen_double);
KTM_DECLARE_FOR_EACH_ISA(ktm_screen_loop, ktm_screen_single);
KTM_DECLARE_FOR_EACH_ISA(ktm_accept_loop, ktm_accept_survivors);
KTM_DECLARE_FOR_EACH_ISA(ktm_trace_loop, ktm_trace_survivors);

#endif
