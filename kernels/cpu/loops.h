/* The loops over lanes, as the host sees them. Each process has a copy for each instruction set. */
#ifndef KTM_KERNELS_CPU_LOOPS_H
#define KTM_KERNELS_CPU_LOOPS_H

#include "kernels/cpu/isa.h"
#include "kernels/event/hard_event.h"
#include "kernels/pipeline/job.h"
#include "kernels/process/amplitude/plan.h"
#include "kernels/process/kernel_model.h"
#include "ktmerge/bench.h"

/* Screens `count` candidates from `first` on. Returns the number of survivors. */
typedef uint32_t ktm_screen_loop(ktm_kernel_model model, const ktm_job *job, uint32_t first,
                                 uint32_t count, ktm_survivor *survivors, ktm_job_sums *sums);

/* Plays the roulette on the leading-colour weight, and moves those that stay to the front. Returns
 * their number. `scratch` is as below. */
typedef uint32_t ktm_refine_loop(ktm_kernel_model model, const ktm_amplitude_plan *chain_plan,
                                 const ktm_job *job, ktm_survivor *survivors, uint32_t count,
                                 void *scratch, ktm_job_sums *sums);

/* Gives survivors their amplitude. Returns the number of accepted events. `scratch` is aligned to
 * KTM_LANE_ALIGNMENT, and has that many bytes for each of the plan's scratch reals. */
typedef uint32_t ktm_accept_loop(ktm_kernel_model model, const ktm_amplitude_plan *plan,
                                 const ktm_job *job, const ktm_survivor *survivors, uint32_t count,
                                 void *scratch, ktm_hard_event *events, ktm_job_sums *sums);

/* Finds where in the sampler's tables each survivor fell. */
typedef void ktm_trace_loop(ktm_kernel_model model, ktm_stream stream,
                            const ktm_survivor *survivors, uint32_t count, ktm_trace *traces);

/* Sampling, clustering or weights alone, for timing them, on about `count` items. Returns the
 * number done: none, if no state was found that passes the cut. */
typedef uint32_t ktm_stage_loop(ktm_kernel_model model, ktm_stream stream, ktm_stage stage,
                                uint32_t count);

typedef struct {
  int count;
  ktm_weight_tables *tables[KTM_MAX_WEIGHTS];
} ktm_weight_table_list;

/* Weighs events of any multiplicities. Fills weights[event * list->count + i]. */
typedef void ktm_weight_loop(const ktm_process_parameters *parameters,
                             const ktm_weight_table_list *list, const ktm_hard_event *const *events,
                             size_t count, double *weights);

/* A state in chain order, and its ktm_amplitude_result. */
typedef struct {
  ktm_momentum momentum[KTM_MAX_PARTONS];
  int32_t id[KTM_MAX_PARTONS];
  double squared, chain_share;
} ktm_amplitude_point;

/* `scratch` has room for plan->scratch_reals times `lanes` doubles, aligned to KTM_LANE_ALIGNMENT.
 */
typedef void ktm_amplitude_loop(const ktm_process_parameters *parameters,
                                const ktm_amplitude_plan *plan, ktm_amplitude_point *points,
                                size_t count, void *scratch);

/* Those that exist in both precisions. */
typedef struct {
  ktm_screen_loop *screen;
  ktm_stage_loop *stage;
} ktm_screen_loops;

typedef struct {
  int lanes;                               /* in double precision */
  const ktm_screen_loops *by_precision[2]; /* by ktm_job.single */
  ktm_refine_loop *refine;
  ktm_accept_loop *accept;
  ktm_trace_loop *trace;
  ktm_weight_loop *weigh;
  ktm_amplitude_loop *amplitudes;
} ktm_cpu_loops;

#endif
