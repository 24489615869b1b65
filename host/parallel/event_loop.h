/* Makes a range of events on the generator's threads and hands them over in order, on the calling
 * thread. What is handed over does not depend on the number of threads or ranks. */
#ifndef KTM_HOST_PARALLEL_EVENT_LOOP_H
#define KTM_HOST_PARALLEL_EVENT_LOOP_H

#include "host/parallel/thread_pool.h"

typedef struct {
  ktm_tally tally;       /* of the events that were appended */
  double seconds;        /* by the wall clock */
  double append_seconds; /* of those, in the ordered append: the one serial step */
} ktm_loop_result;

/* Prepares and appends; the caller finishes and frees the sinks. `threads` of 0 takes the
 * generator's setting. The result is filled whatever the status. */
ktm_status ktm_loop_over_events(const ktm_generator *generator, ktm_event_range events, int threads,
                                ktm_sink *const *sinks, int sink_count, const ktm_monitor *monitor,
                                ktm_loop_result *result, ktm_error *error);

typedef ktm_status ktm_append_block(void *context, const ktm_event_block *block, ktm_error *error);

/* The same for a caller that appends by itself. Progress counts from the origin of the split. */
ktm_status ktm_loop_over_task(const ktm_task *task, ktm_append_block *append, void *context,
                              const ktm_monitor *monitor, ktm_loop_result *result,
                              ktm_error *error);

#endif
