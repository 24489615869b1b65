/* The events of a record as ktm_event: their final state, and their hard partons if it has them. */
#ifndef KTM_HOST_EVENT_EVENT_VIEWS_H
#define KTM_HOST_EVENT_EVENT_VIEWS_H

#include "host/event/event_record.h"

/* Zero-initialise it. */
typedef struct {
  /* Undoes the boost of beams that cross at an angle, as histograms need it. */
  bool in_collision_frame;
  size_t count;
  ktm_buffer events, arrays;
} ktm_event_views;

/* With the first `weight_count` weights. A negative number gives way to `other_number`. */
void ktm_views_add(ktm_event_views *views, const ktm_event_record *record, size_t event,
                   size_t weight_count, uint64_t other_number);
/* An event like `event`, but with so many particles. Returns them, and after them its hard partons,
 * for the caller to fill; NULL if memory ran out. */
ktm_particle *ktm_views_add_like(ktm_event_views *views, const ktm_event *event,
                                 int particle_count);
/* They are valid until the views change. NULL if memory ran out. There is at least one. */
const ktm_event *ktm_views_seal(ktm_event_views *views);
void ktm_views_clear(ktm_event_views *views);
void ktm_views_free(ktm_event_views *views);

#endif
