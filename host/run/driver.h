/* Makes a range of events on the generator's threads and hands them to sinks, in order. What the
 * sinks get does not depend on the number of threads. */
#ifndef KTM_HOST_RUN_DRIVER_H
#define KTM_HOST_RUN_DRIVER_H

#include "host/run/sink.h"
#include "host/run/tally.h"

enum { KTM_MAX_SINKS = 12 };

/* The events numbered from `first` up to, but not including, `end`. */
typedef struct {
  uint64_t first, end;
} ktm_event_range;

typedef struct {
  ktm_tally tally;       /* of the events that were appended */
  double seconds;        /* by the wall clock */
  double append_seconds; /* of those, in the ordered append: the one serial step */
} ktm_drive_result;

/* Prepares and appends; the caller finishes and frees the sinks. `threads` of 0 takes the
 * generator's setting. The result is filled whatever the status. */
ktm_status ktm_drive(const ktm_generator *generator, ktm_event_range events, int threads,
                     ktm_sink *const *sinks, int sink_count, const ktm_monitor *monitor,
                     ktm_drive_result *result, ktm_error *error);

#endif
