/* The events of a record as ktm_event: their final state, and their hard partons if it has them. */
#ifndef KTM_HOST_EVENT_EVENT_VIEWS_H
#define KTM_HOST_EVENT_EVENT_VIEWS_H

#include "host/event/event_record.h"

/* Zero-initialise it. */
typedef struct {
  size_t count;
  ktm_buffer events, arrays;
} ktm_event_views;

/* With the first `weight_count` weights. A negative number gives way to `other_number`. */
void ktm_views_add(ktm_event_views *views, const ktm_event_record *record, size_t event,
                   size_t weight_count, uint64_t other_number);
/* They are valid until the views change. NULL if memory ran out. There is at least one. */
const ktm_event *ktm_views_seal(ktm_event_views *views);
void ktm_views_clear(ktm_event_views *views);
void ktm_views_free(ktm_event_views *views);

#endif
