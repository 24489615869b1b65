/* What the settings make of the particle table. */
#ifndef KTM_HOST_HADRONS_DECAYS_MODEL_H
#define KTM_HOST_HADRONS_DECAYS_MODEL_H

#include "host/hadrons/decays/lanes.h"
#include "host/hadrons/decays/products.h"

typedef struct {
  double mass, ctau;
  double mixing; /* the mass difference of a neutral B meson's eigenstates, in 1/mm */
  int32_t id;
  bool decays, is_pseudoscalar;
} ktm_decay_species;

struct ktm_decay_model {
  ktm_decay_species species[KTM_SPECIES_COUNT];
  double radius2, half_length; /* of the cylinder; infinite without one */
  const ktm_splitter *splitter;
  const ktm_refiller *refiller;
  const ktm_decayer *decayer;
  const ktm_string_model *strings;
  ktm_product_model products;
  ktm_decay_table table;
};

#endif
