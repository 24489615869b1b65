/* The attributes of HepMC that the record has columns for. It keeps their text too, so a copy of a
 * file spells them as the original did; a writer adds a line only where a column says otherwise. */
#ifndef KTM_HOST_IO_HEPMC_ATTRIBUTES_H
#define KTM_HOST_IO_HEPMC_ATTRIBUTES_H

#include "host/event/event_record.h"

typedef struct {
  int32_t colour, anticolour;
  double spin, lifetime;
} ktm_particle_attributes;

#define KTM_NO_PARTICLE_ATTRIBUTES ((ktm_particle_attributes){.spin = KTM_UNKNOWN_SPIN})

typedef struct {
  double scale, alpha_s, alpha;
  bool has_cross_section;
} ktm_event_attributes;

/* Each is whether the name is one of these. A number that cannot be read is as good as absent. */
bool ktm_take_event_attribute(const ktm_attribute *attribute, ktm_event_attributes *event);
bool ktm_take_particle_attribute(const ktm_attribute *attribute, ktm_particle_attributes *particle);
/* After the last attribute, once the particle's code is known. */
void ktm_settle_colours(int32_t id, ktm_particle_attributes *particle);

#endif
