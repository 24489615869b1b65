/* The partons of a channel become a random number of hadrons. */
#ifndef KTM_HOST_HADRONS_DECAYS_MULTIPLICITY_H
#define KTM_HOST_HADRONS_DECAYS_MULTIPLICITY_H

#include "host/hadrons/decays/phase_space.h"
#include "host/hadrons/flavours.h"

typedef struct {
  const ktm_decay_table *table;
  const ktm_mass_shapes *shapes;
  const ktm_flavour_model *flavours;
  ktm_string_settings settings;
  /* By the flavour of a positive end, and its curtain. */
  ktm_breaks breaks[KTM_END_FLAVOURS][KTM_B_QUARK + 1];
} ktm_product_model;

void ktm_tabulate_breaks(const ktm_string_settings *settings, ktm_product_model *model);

static inline void ktm_add_product(const ktm_mass_shapes *shapes, ktm_species species,
                                   uint32_t word, ktm_products *products) {
  products->species[products->count] = species;
  products->mass[products->count++] = ktm_draw_mass(shapes, species, word);
}

/* The products hold the channel's other particles. False if no try was light enough. */
bool ktm_add_hadrons_of_partons(const ktm_product_model *model, ktm_species mother,
                                const ktm_decay_channel *channel, ktm_draws *draws,
                                ktm_products *products);

#endif
