/* Kroll and Wada, Phys. Rev. 98 (1955) 1355, with the rho's pole as the form factor. */
#include "host/hadrons/decays/lepton_pairs.h"

static double rho_denominator(double s) {
  const ktm_species_row *rho = &ktm_species_table[KTM_SPECIES(113)];
  return square(s - square(rho->mass)) + square(rho->mass * rho->width);
}

/* `recoil` is the least mass of all else. */
static double draw_pair_mass(double mother, double recoil, double lepton, ktm_draws *draws) {
  const double least = square(2 * lepton), greatest = square(mother - recoil);
  const double logarithm = log(greatest / least);
  const double pole = square(ktm_species_table[KTM_SPECIES(113)].mass);
  const double least_denominator = rho_denominator(lane_clamp(pole, least, greatest));
  const double greatest_triangle = triangle_function(mother, recoil, 2 * lepton);
  for (;;) {
    const uint32_t *words = ktm_draw_words(draws, 2);
    const double s = least * exp(logarithm * ktm_uniform_of(words[0])), mass = sqrt(s);
    const double momentum2 = triangle_function(mother, recoil, mass) / greatest_triangle;
    const double weight = (1 + least / (2 * s)) * sqrt((1 - least / s) * momentum2) * momentum2 *
                          least_denominator / rho_denominator(s);
    if (weight > ktm_uniform_of(words[1])) return mass;
  }
}

/* The photon is transverse: 1 + cos^2 + (4 m^2 / s) sin^2, from its line of flight. */
static void split_pair(ktm_vec4 pair, double mass, double lepton, ktm_draws *draws,
                       ktm_vec4 *leptons) {
  const double slow = square(2 * lepton / mass);
  double cosine;
  do
    cosine = ktm_cosine_of(ktm_draw_word(draws));
  while (1 + slow + (1 - slow) * square(cosine) < 2 * ktm_draw_uniform(draws));
  const ktm_vec3 direction =
      direction_about(vec4(1, vec3(0, 0, 0)), pair, mass, cosine, ktm_draw_uniform(draws));
  leptons[0] = first_product(pair, mass, lepton, lepton, direction);
  leptons[1] = sub4(pair, leptons[0]);
}

void ktm_draw_with_lepton_pairs(int pairs, const ktm_products *products, ktm_draws *draws,
                                ktm_vec4 *momenta) {
  const int others = products->count - 2 * pairs;
  const double all = products->mother_mass - ktm_release_of(products);
  ktm_products photons = *products;
  photons.count = others + pairs;
  do
    for (int i = 0; i < pairs; i++) {
      const double lepton = products->mass[others + 2 * i];
      photons.mass[others + i] =
          draw_pair_mass(products->mother_mass, all - 2 * lepton, lepton, draws);
    }
  while (!(ktm_release_of(&photons) > 0));
  ktm_draw_flat_momenta(&photons, draws, momenta);
  for (int i = pairs - 1; i >= 0; i--)
    split_pair(momenta[others + i], photons.mass[others + i], products->mass[others + 2 * i], draws,
               &momenta[others + 2 * i]);
}
