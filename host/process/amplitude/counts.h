/* What one amplitude asks of a GPU, counted from its plan. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_COUNTS_H
#define KTM_HOST_PROCESS_AMPLITUDE_COUNTS_H

#include "kernels/process/amplitude/plan.h"

/* A step is an operation of the tape, or one turn of an innermost loop over flows. Traffic is in
 * bytes, as if there were no cache. Neither counts the few cells of the partons' own kinematics. */
typedef struct {
  uint32_t team;
  size_t shared_bytes, scratch_bytes; /* the scratch is global */
  uint64_t steps;                     /* of all threads */
  uint64_t chain;                     /* those of the busiest thread, from barrier to barrier */
  uint64_t barriers;                  /* of the whole team */
  uint64_t scratch_traffic;
  uint64_t plan_traffic; /* the tape and the colour matrix, which all teams share */
} ktm_amplitude_counts;

/* For a plan of any kind, and a state whose flavours allow so many of its pairings: 1 if they all
 * differ. With more, the colour sum is counted for the rows of all pairings. */
ktm_amplitude_counts ktm_count_amplitude(const ktm_amplitude_plan *plan, int pairings);

#endif
