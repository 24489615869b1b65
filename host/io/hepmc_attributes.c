#include "host/io/hepmc_attributes.h"

#include "host/io/decimal.h"

/* Marks a single tag of "flows", which does not say whether it is the colour or the anticolour. */
enum { OTHER_LINE = INT32_MIN };

static bool take_named_real(const ktm_attribute *attribute, const char *name, double *value) {
  if (strcmp(attribute->name, name) != 0) return false;
  ktm_take_real(&(const char *){attribute->value}, value);
  return true;
}

bool ktm_take_event_attribute(const ktm_attribute *attribute, ktm_event_attributes *event) {
  const bool is_cross_section = strcmp(attribute->name, "GenCrossSection") == 0;
  event->has_cross_section |= is_cross_section;
  return is_cross_section || take_named_real(attribute, "alphaQCD", &event->alpha_s) ||
         take_named_real(attribute, "alphaQED", &event->alpha) ||
         take_named_real(attribute, "event_scale", &event->scale);
}

/* The library writes "flows" for an event that it has read from HepMC2. */
bool ktm_take_particle_attribute(const ktm_attribute *attribute,
                                 ktm_particle_attributes *particle) {
  const char *name = attribute->name, *value = attribute->value;
  if (strcmp(name, "flow1") == 0) {
    ktm_take_integer(&value, &particle->colour);
  } else if (strcmp(name, "flow2") == 0) {
    ktm_take_integer(&value, &particle->anticolour);
  } else if (strcmp(name, "flows") == 0) {
    if (ktm_take_integer(&value, &particle->colour) &&
        !ktm_take_integer(&value, &particle->anticolour))
      particle->anticolour = OTHER_LINE;
  } else {
    return take_named_real(attribute, "spin", &particle->spin) ||
           take_named_real(attribute, "lifetime", &particle->lifetime);
  }
  return true;
}

/* Antiquarks and diquarks have an anticolour. */
void ktm_settle_colours(int32_t id, ktm_particle_attributes *particle) {
  if (particle->anticolour != OTHER_LINE) return;
  const int32_t tag = particle->colour;
  const bool is_diquark = id / 10000 == 0 && id / 1000 != 0, anti = (id < 0) != is_diquark;
  particle->colour = anti ? 0 : tag;
  particle->anticolour = anti ? tag : 0;
}
