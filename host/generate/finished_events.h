/* Turns the accepted hard events of a sub-batch into showered, selected and weighed ones. */
#ifndef KTM_HOST_GENERATE_FINISHED_EVENTS_H
#define KTM_HOST_GENERATE_FINISHED_EVENTS_H

#include "host/generate/attempts.h"

typedef struct {
  const ktm_hard_event *event;
  int channel;
} ktm_accepted_event;

/* What one thread needs to finish sub-batches. Zero-initialise it. */
typedef struct {
  ktm_attempt_workspace attempts;
  ktm_buffer order; /* ktm_accepted_event */
  ktm_event_store store;
  ktm_tally tally;
  /* `weight` counts the events that have passed a selection, ever. */
  ktm_channel_tally selected[KTM_MAX_CHANNELS];
} ktm_sub_batch_workspace;

/* Takes the first `count` of the workspace's order, and adds events to its store until that holds
 * `wanted`. With a selection, all that pass it go into the tally. */
ktm_status ktm_finish_events(const ktm_generator *generator, ktm_sub_batch sub_batch, size_t count,
                             size_t wanted, ktm_host_random *random,
                             ktm_sub_batch_workspace *workspace, ktm_error *error);

#endif
