/* Two-body decays that wait to be done together, on lanes. */
#ifndef KTM_HOST_HADRONS_DECAYS_SPLITS_H
#define KTM_HOST_HADRONS_DECAYS_SPLITS_H

#include "host/hadrons/hadron.h"

/* A multiple of any number of lanes. */
enum { KTM_MAX_SPLITS = 64 };

/* Each gives momenta to `products` and the hadron after it. The mother may be the first of them.
 * The direction is the first product's, in the mother's frame. Its azimuth is a random word, and
 * its polar angle either another, or a cosine with an axis. */
typedef struct {
  double mass[KTM_MAX_SPLITS], first_mass[KTM_MAX_SPLITS], second_mass[KTM_MAX_SPLITS];
  const ktm_momentum *mother[KTM_MAX_SPLITS];
  ktm_hadron *products[KTM_MAX_SPLITS];
  uint64_t azimuth[KTM_MAX_SPLITS], polar[KTM_MAX_SPLITS];
  double cosine[KTM_MAX_SPLITS];
  const ktm_momentum *axis[KTM_MAX_SPLITS];
  size_t count;
} ktm_splits;

/* Gives its place, where the caller sets the polar angle. */
static inline size_t ktm_add_split(ktm_splits *splits, const ktm_momentum *mother, double mass,
                                   ktm_hadron *products, double first_mass, double second_mass,
                                   uint32_t azimuth) {
  const size_t i = splits->count++;
  splits->mother[i] = mother;
  splits->products[i] = products;
  splits->mass[i] = mass;
  splits->first_mass[i] = first_mass;
  splits->second_mass[i] = second_mass;
  splits->azimuth[i] = azimuth;
  return i;
}

#endif
