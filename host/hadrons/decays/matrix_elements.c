/* The formulas are those of hep-ph/0603175, section 13.3. Each weight is at most 1. */
#include "host/hadrons/decays/matrix_elements.h"

#include "host/hadrons/decays/lepton_pairs.h"
#include "host/hadrons/decays/tau.h"

#include <stdlib.h>

enum { MOST_TRIES = 10000 };
/* In GeV: the momentum at which further hadrons in a semileptonic decay are damped by 1/e. */
#define SOFT_MOMENTUM 0.5
/* In GeV: the least mass of the two gluons beside a photon. */
#define LEAST_GLUON_PAIR 2.0

static bool is_weak(ktm_matrix_element element) {
  return element == KTM_WEAK || element == KTM_WEAK_THREE_OR_MORE;
}

static bool starts_with_leptons(const ktm_products *products) {
  return abs(ktm_species_table[products->species[1]].id) <= 16;
}

/* (P . p0) (p1 . X), where X is all that follows the two leptons, is M E0 (reach - M E0). */
static double weak_reach(const ktm_products *products) {
  const double *mass = products->mass;
  double rest = 0;
  for (int i = 2; i < products->count; i++)
    rest += mass[i];
  return (square(products->mother_mass) + square(mass[0]) - square(mass[1]) - square(rest)) / 2;
}

bool ktm_has_dalitz_plot(ktm_matrix_element element, const ktm_products *products) {
  if (products->count != 3) return false;
  if (is_weak(element)) return starts_with_leptons(products);
  return element == KTM_FLAT || element == KTM_THREE_PIONS || element >= KTM_AT_LEAST;
}

/* Phase space is flat in the energies of two products. */
ktm_dalitz_point ktm_draw_dalitz_point(ktm_matrix_element element, const ktm_products *products,
                                       ktm_draws *draws) {
  const double total = products->mother_mass, *m = products->mass, sum = m[0] + m[1] + m[2];
  const double per_mass = (total - sum) / (2 * total);
  const double span[2] = {per_mass * (total + sum - 2 * m[0]), per_mass * (total + sum - 2 * m[1])};
  /* The momenta are a triangle, whose perimeter is at most sqrt(total^2 - sum^2). */
  const double greatest_area =
      element == KTM_THREE_PIONS ? square(square(total) - square(sum)) / 27 : 0;
  const double reach = is_weak(element) ? weak_reach(products) : 0;
  for (;;) {
    const uint32_t *words = ktm_draw_words(draws, 3);
    const double e0 = m[0] + span[0] * ktm_uniform_of(words[0]);
    const double e1 = m[1] + span[1] * ktm_uniform_of(words[1]), e2 = total - e0 - e1;
    const double level = ktm_uniform_of(words[2]);
    const double p0 = square(e0) - square(m[0]), p1 = square(e1) - square(m[1]);
    const double twice_dot = square(e2) - square(m[2]) - p0 - p1;
    const double area = 4 * p0 * p1 - square(twice_dot); /* 4 |p0 x p1|^2 */
    const bool weak = level * square(reach) <= 4 * total * e0 * (reach - total * e0);
    if (!((e2 > m[2]) & (area > level * greatest_area) & (weak | !is_weak(element)))) continue;

    const double pair2 = total * (total - 2 * e0) + square(m[0]), pair = sqrt(pair2);
    /* In the pair's frame, P . p1 = total e1 gives the angle. P moves along the first product. */
    const double along = (total - e0) * (pair2 + square(m[1]) - square(m[2])) - 2 * e1 * pair2;
    const double cosine = along / sqrt(p0 * triangle_function(pair, m[1], m[2]) + 1e-300);
    return (ktm_dalitz_point){pair, lane_clamp(cosine, -1, 1)};
  }
}

static double semileptonic_weight(const ktm_products *products, const ktm_vec4 *p) {
  double soft = 0;
  for (int i = 3; i < products->count; i++)
    soft += norm2(p[i].p);
  return 4 * products->mother_mass * p[0].e * dot4(p[1], p[2]) / square(weak_reach(products)) *
         exp(-soft / square(SOFT_MOMENTUM));
}

/* The hadron with the spectator gets the spectrum of the neutrino in a V - A decay. */
static double hadronic_weight(const ktm_products *products, const ktm_vec4 *p) {
  const double x = 2 * sqrt(norm2(p[0].p)) / products->mother_mass;
  const double peak = fmin(0.75, 2 * ktm_release_of(products) / products->mother_mass);
  return x * (3 - 2 * x) / (peak * (3 - 2 * peak));
}

/* The photon is the first product. */
static double radiative_weight(const ktm_products *products, const ktm_vec4 *p) {
  const double mass = products->mother_mass, recoil = mass - ktm_release_of(products);
  const double x = 2 * mass * p[0].e / (square(mass) - square(recoil));
  return x * x * x;
}

/* As for orthopositronium (Ore and Powell, Phys. Rev. 75 (1949) 1696). */
static double onium_weight(const ktm_products *products, const ktm_vec4 *p) {
  const double mass = products->mother_mass;
  const double x[] = {2 * p[0].e / mass, 2 * p[1].e / mass, 2 * p[2].e / mass};
  if (products->species[0] == KTM_SPECIES(22) &&
      (1 - x[0]) * square(mass) < square(LEAST_GLUON_PAIR))
    return 0;
  const double sum =
      square(x[0] * (1 - x[0])) + square(x[1] * (1 - x[1])) + square(x[2] * (1 - x[2]));
  return sum / (2 * square(x[0] * x[1] * x[2]));
}

static double weight_of(ktm_matrix_element element, const ktm_products *products,
                        const ktm_vec4 *p) {
  if (products->count == 2) return 1;
  switch (element) {
  case KTM_WEAK:
  case KTM_WEAK_THREE_OR_MORE:
    return starts_with_leptons(products) ? semileptonic_weight(products, p)
                                         : hadronic_weight(products, p);
  case KTM_RADIATIVE:
    return radiative_weight(products, p);
  case KTM_TAU:
    return ktm_tau_weight(products, p);
  case KTM_ONIUM_STRING:
    return onium_weight(products, p);
  default:
    return 1;
  }
}

bool ktm_draw_momenta(ktm_matrix_element element, const ktm_products *products, ktm_draws *draws,
                      ktm_vec4 *momenta) {
  if (element == KTM_DALITZ || element == KTM_DOUBLE_DALITZ) {
    ktm_draw_with_lepton_pairs(element == KTM_DALITZ ? 1 : 2, products, draws, momenta);
    return true;
  }
  for (int tries = 0; tries < MOST_TRIES; tries++) {
    ktm_draw_flat_momenta(products, draws, momenta);
    if (weight_of(element, products, momenta) > ktm_draw_uniform(draws)) return true;
  }
  return false;
}
