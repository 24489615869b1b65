/* A chain of two-body decays, each of which sheds one product. With the masses of the remainders
 * drawn flat, the density is the product of their momenta (James, CERN 68-15, section 9). */
#include "host/hadrons/decays/phase_space.h"

/* With d the release of a step that sheds the mass m from M, p^2 is at most d (d + 2 m)
 * (1 - m / M), and geometric means are at most arithmetic ones. The heaviest product is last. */
static double greatest_weight(const double *mass, int steps, double mother_mass, double release) {
  const double shed = mother_mass - release - mass[steps];
  const double each = release * (release + 2 * shed) / (steps * steps);
  double bound = each * (mass[steps] > 0 ? mass[steps] / (mass[steps] + mass[steps - 1]) : 1);
  for (int k = 0; k < steps - 1; k++)
    bound *= each * (1 - mass[k] / mother_mass);
  return bound;
}

/* remainder[k] is the mass of the products from k on. */
static void draw_remainders(const double *mass, int steps, double release, ktm_draws *draws,
                            double *remainder) {
  double least[KTM_MAX_PRODUCTS];
  remainder[steps] = least[steps] = mass[steps];
  for (int k = steps - 1; k > 0; k--)
    least[k] = least[k + 1] + mass[k];
  const double bound = greatest_weight(mass, steps, remainder[0], release);
  for (;;) {
    const uint32_t *words = ktm_draw_words(draws, (unsigned)steps);
    uint32_t falling[KTM_MAX_PRODUCTS];
    for (int k = 1; k < steps; k++) {
      uint32_t word = words[k];
      for (int i = 1; i < k; i++) {
        const uint32_t other = falling[i];
        falling[i] = other > word ? other : word;
        word = other > word ? word : other;
      }
      falling[k] = word;
    }
    for (int k = 1; k < steps; k++)
      remainder[k] = least[k] + release * ktm_uniform_of(falling[k]);
    double weight = 1, level = bound * square(ktm_uniform_of(words[0]));
    for (int k = 0; k < steps; k++) {
      weight *= triangle_function(remainder[k], mass[k], remainder[k + 1]);
      level *= 4 * square(remainder[k]);
    }
    KTM_ASSERT(weight * square(ktm_uniform_of(words[0])) <= level * (1 + 1e-9));
    if (weight > level) return;
  }
}

void ktm_draw_flat_momenta(const ktm_products *products, ktm_draws *draws, ktm_vec4 *momenta) {
  const int steps = products->count - 1;
  const double release = ktm_release_of(products);
  KTM_ASSERT(steps > 0 && release > 0);
  double mass[KTM_MAX_PRODUCTS], remainder[KTM_MAX_PRODUCTS];
  memcpy(mass, products->mass, sizeof mass);
  int heaviest = steps;
  for (int k = 0; k < steps; k++)
    heaviest = mass[k] > mass[heaviest] ? k : heaviest;
  mass[heaviest] = products->mass[steps];
  mass[steps] = products->mass[heaviest];

  remainder[0] = products->mother_mass;
  draw_remainders(mass, steps, release, draws, remainder);
  const uint32_t *words = ktm_draw_words(draws, 2 * (unsigned)steps);
  ktm_vec4 rest = vec4(products->mother_mass, vec3(0, 0, 0));
  for (int k = 0; k < steps; k++, words += 2) {
    const ktm_vec3 direction = direction_about_z(ktm_cosine_of(words[0]), ktm_uniform_of(words[1]));
    momenta[k] = first_product(rest, remainder[k], mass[k], remainder[k + 1], direction);
    rest = sub4(rest, momenta[k]);
  }
  momenta[steps] = heaviest < steps ? momenta[heaviest] : rest;
  momenta[heaviest] = rest;
}
