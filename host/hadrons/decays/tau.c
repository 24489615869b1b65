/* The hadrons have spin 1, so the lepton tensor gives (1 - y) (1 + 2 y), with y their squared mass
 * over the tau's (Tsai, Phys. Rev. D4 (1971) 2821). Their resonances have fixed widths. */
#include "host/hadrons/decays/tau.h"

#include <stdlib.h>

typedef struct {
  double mass, width;
} resonance;

static resonance resonance_of(ktm_species species) {
  return (resonance){ktm_species_table[species].mass, ktm_species_table[species].width};
}

/* It is 1 where it is greatest above the threshold. */
static double line_shape(resonance r, double s, double threshold) {
  const double pole = square(r.mass), width2 = square(r.mass * r.width);
  return (square(lane_max(square(threshold) - pole, 0)) + width2) / (square(s - pole) + width2);
}

static int kaons_among(const ktm_products *products) {
  int count = 0;
  for (int i = 1; i < products->count; i++) {
    const int code = abs(ktm_species_table[products->species[i]].id);
    count += code == 130 || code / 100 == 3;
  }
  return count;
}

static bool is_pion(ktm_species species) {
  return species == KTM_SPECIES(111) || abs(ktm_species_table[species].id) == 211;
}

/* A P wave through the rho or the K*. In its frame it goes as cos^2 + y sin^2 about the neutrino.
 */
static double two_mesons(const ktm_products *products, const ktm_vec4 *p, double s, double y) {
  const double *m = products->mass;
  const ktm_vec4 hadrons = add4(p[1], p[2]);
  const ktm_vec3 neutrino = boosted_to_rest(p[0], hadrons, sqrt(s)).p;
  const ktm_vec3 meson = boosted_to_rest(p[1], hadrons, sqrt(s)).p;
  const double along2 = square(dot3(meson, neutrino)) / norm2(neutrino);
  const resonance vector =
      resonance_of(kaons_among(products) == 1 ? KTM_SPECIES(323) : KTM_SPECIES(213));
  return (1 - y) * 4 * (along2 + y * (norm2(meson) - along2)) / s *
         line_shape(vector, s, m[1] + m[2]);
}

/* The mean line shape of the pairs that can come from a rho or a K*, without interference. */
static double vector_pairs(const ktm_products *products, const ktm_vec4 *p) {
  double sum = 0;
  int pairs = 0;
  for (int i = 1; i <= 3; i++) {
    const int j = i % 3 + 1;
    const ktm_species a = products->species[i], b = products->species[j];
    if (a == b || abs(ktm_species_table[a].charge + ktm_species_table[b].charge) > 1) continue;
    const ktm_vec4 pair = add4(p[i], p[j]);
    const ktm_species vector = is_pion(a) && is_pion(b) ? KTM_SPECIES(213) : KTM_SPECIES(323);
    sum += line_shape(resonance_of(vector), dot4(pair, pair), 0);
    pairs++;
  }
  return sum / pairs;
}

double ktm_tau_weight(const ktm_products *products, const ktm_vec4 *momenta) {
  /* These stand for the a1 and the two K1. They are fitted to the hadrons' mean mass in Pythia. */
  const resonance a1 = {1.11, 0.42}, k1 = {1.29, 0.25};
  const double y = 1 - 2 * momenta[0].e / products->mother_mass;
  const double s = y * square(products->mother_mass), leptons = (1 - y) * (1 + 2 * y) * 8 / 9;
  if (products->count == 3) return two_mesons(products, momenta, s, y);
  const int pions =
      is_pion(products->species[1]) + is_pion(products->species[2]) + is_pion(products->species[3]);
  if (products->count > 4 || pions < 2 || pions + kaons_among(products) < 3) return leptons;
  return leptons * line_shape(pions == 3 ? a1 : k1, s, 0) * vector_pairs(products, momenta);
}
