#include "host/hadrons/decays/onium.h"

#include "host/hadrons/decays/matrix_elements.h"

enum { FIRST_COLOUR = 501 };

int ktm_draw_onium_partons(const ktm_decay_channel *channel, double mass, ktm_draws *draws,
                           ktm_particle *partons) {
  const int photons = channel->count, coloured = channel->parton_count;
  ktm_products products = {.mother_mass = mass, .count = photons + coloured};
  KTM_ASSERT(photons <= 1 && products.count <= KTM_MAX_ONIUM_PARTONS);
  if (photons > 0) {
    products.species[0] = KTM_SPECIES(22);
    partons[0] = (ktm_particle){.id = 22};
  }
  for (int i = 0; i < coloured; i++) {
    const int32_t id = channel->partons[i];
    ktm_particle *parton = &partons[photons + i];
    *parton = (ktm_particle){.id = id, .mass = ktm_parton_mass(id)};
    if (id > 0) parton->colour = FIRST_COLOUR + i;
    if (id < 0 || id == 21) parton->anticolour = FIRST_COLOUR + (i + coloured - 1) % coloured;
    products.mass[photons + i] = parton->mass;
  }
  ktm_vec4 p[KTM_MAX_PRODUCTS];
  if (!(ktm_release_of(&products) > KTM_LEAST_RELEASE) ||
      !ktm_draw_momenta(channel->matrix_element, &products, draws, p))
    return 0;
  for (int i = 0; i < products.count; i++)
    partons[i].momentum = ktm_momentum_of(p[i]);
  return products.count;
}
