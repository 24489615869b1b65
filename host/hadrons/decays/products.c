#include "host/hadrons/decays/products.h"

enum { MASS_TRIES = 10, PARTIAL_WAVE_TRIES = 1000 };

static double factor_at(const ktm_decay_channel *channel, ktm_species mother, double mass) {
  const ktm_species_row *row = &ktm_species_table[mother];
  const double share = (mass - row->min_mass) / (row->max_mass - row->min_mass);
  const double place = lane_clamp(share, 0, 1 - 1e-9) * (KTM_PROFILE_POINTS - 1);
  const float *factor = &channel->profile[(int)place];
  return factor[0] + (factor[1] - factor[0]) * (place - (int)place);
}

/* The two line shapes, times the momentum to the power 2 l + 1 (Sjostrand and Utheim,
 * arXiv:2005.05658). */
static bool draw_partial_wave(const ktm_mass_shapes *shapes, const ktm_species *listed,
                              int angular_momentum, ktm_draws *draws, ktm_products *products) {
  const double mass = products->mother_mass;
  const double least[] = {ktm_draw_mass(shapes, listed[0], 0), ktm_draw_mass(shapes, listed[1], 0)};
  if (!(mass - least[0] - least[1] > KTM_LEAST_RELEASE)) return false;
  const double greatest = triangle_function(mass, least[0], least[1]);
  const uint32_t open_bins[] = {ktm_mass_bins_below(shapes, listed[0], mass - least[1]),
                                ktm_mass_bins_below(shapes, listed[1], mass - least[0])};
  products->count = 2;
  for (int tries = 0; tries < PARTIAL_WAVE_TRIES; tries++) {
    const uint32_t *words = ktm_draw_words(draws, 3);
    for (int i = 0; i < 2; i++) {
      products->species[i] = listed[i];
      products->mass[i] =
          ktm_draw_mass(shapes, listed[i], (words[i] >> KTM_MASS_BIN_BITS) * open_bins[i]);
    }
    const double momentum2 =
        triangle_function(mass, products->mass[0], products->mass[1]) / greatest;
    double weight = sqrt(momentum2);
    for (int l = 0; l < angular_momentum; l++)
      weight *= momentum2;
    if (weight > ktm_uniform_of(words[2]) && ktm_release_of(products) > KTM_LEAST_RELEASE)
      return true;
  }
  return false;
}

/* The hadron that partons have made stands last, where Dalitz decays want their leptons. */
static void move_last_to_front(ktm_products *products) {
  const int last = products->count - 1;
  const ktm_species species = products->species[last];
  const double mass = products->mass[last];
  for (int i = last; i > 0; i--) {
    products->species[i] = products->species[i - 1];
    products->mass[i] = products->mass[i - 1];
  }
  products->species[0] = species;
  products->mass[0] = mass;
}

bool ktm_draw_products(const ktm_product_model *model, ktm_species mother,
                       const ktm_decay_channel *channel, ktm_draws *draws, ktm_products *products) {
  const ktm_species *listed = channel->species[ktm_species_table[mother].id < 0];
  if (channel->matrix_element == KTM_BY_MASS)
    return factor_at(channel, mother, products->mother_mass) >
               channel->greatest_factor * ktm_draw_uniform(draws) &&
           draw_partial_wave(model->shapes, listed, channel->number, draws, products);
  if (channel->sharp_mass < INFINITY) {
    products->count = channel->count;
    for (int i = 0; i < channel->count; i++) {
      products->species[i] = listed[i];
      products->mass[i] = ktm_species_table[listed[i]].mass;
    }
    return products->mother_mass - channel->sharp_mass > KTM_LEAST_RELEASE;
  }
  for (int tries = 0; tries < MASS_TRIES; tries++) {
    const uint32_t *words = ktm_draw_words(draws, channel->count);
    products->count = 0;
    for (int i = 0; i < channel->count; i++)
      ktm_add_product(model->shapes, listed[i], words[i], products);
    if (!(ktm_release_of(products) > KTM_LEAST_RELEASE)) continue;
    if (channel->parton_count == 0) return true;
    if (!ktm_add_hadrons_of_partons(model, mother, channel, draws, products)) continue;
    if (channel->matrix_element == KTM_DALITZ) move_last_to_front(products);
    return true;
  }
  return false;
}
