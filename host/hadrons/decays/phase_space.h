/* Points of flat phase space, in the rest frame of the mother. */
#ifndef KTM_HOST_HADRONS_DECAYS_PHASE_SPACE_H
#define KTM_HOST_HADRONS_DECAYS_PHASE_SPACE_H

#include "host/hadrons/decays/channels.h"
#include "host/hadrons/decays/kinematics.h"
#include "host/hadrons/draws.h"
#include "host/hadrons/scalar_vectors.h"

typedef struct {
  double mother_mass;
  int count;
  ktm_species species[KTM_MAX_PRODUCTS];
  double mass[KTM_MAX_PRODUCTS];
} ktm_products;

/* The kinetic energy that the products share. */
static inline double ktm_release_of(const ktm_products *products) {
  double release = products->mother_mass;
  for (int i = 0; i < products->count; i++)
    release -= products->mass[i];
  return release;
}

static inline double ktm_cosine_of(uint32_t word) {
  return 2 * ktm_uniform_of(word) - 1;
}

/* For two or more products with a positive release. */
void ktm_draw_flat_momenta(const ktm_products *products, ktm_draws *draws, ktm_vec4 *momenta);

#endif
