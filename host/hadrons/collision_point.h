/* From the frame of head-on beams to the laboratory: the crossing angle, and the position of the
 * collision. It comes before strings and decays, since the decay cylinder is in the laboratory. */
#ifndef KTM_HOST_HADRONS_COLLISION_POINT_H
#define KTM_HOST_HADRONS_COLLISION_POINT_H

#include "host/event/crossing.h"
#include "host/event/event_record.h"
#include "host/hadrons/hadronizer.h"

typedef struct {
  ktm_crossing crossing;
  double spread[3]; /* mm */
} ktm_interaction_region;

static inline bool ktm_is_at_zero(ktm_position p) {
  return fabs(p.x) + fabs(p.y) + fabs(p.z) + fabs(p.t) == 0;
}

ktm_interaction_region ktm_interaction_region_of(const ktm_hadron_settings *settings);

/* The stream and the item are those of the event's ktm_parton_state. */
ktm_position ktm_draw_collision_point(const ktm_interaction_region *region, ktm_stream stream,
                                      uint32_t item);

/* Boosts all of the event that the record is building, and then shifts it by `point`. Its momenta
 * are then exactly those that ktm_cross_particles gives. */
void ktm_record_to_laboratory(ktm_event_record *record, ktm_crossing crossing, ktm_position point);

#endif
