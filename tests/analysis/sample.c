#include "sample.h"

#include "host/analysis/momentum.h"

#include <criterion/criterion.h>
#include <gsl/gsl_randist.h>
#include <stdlib.h>

gsl_rng *seeded_rng(unsigned long seed) {
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  gsl_rng_set(rng, seed);
  return rng;
}

static ktm_vec3 random_direction(gsl_rng *rng) {
  ktm_vec3 n;
  gsl_ran_dir_3d(rng, &n.x, &n.y, &n.z);
  return n;
}

void toy_momenta(gsl_rng *rng, size_t count, ktm_momentum *momenta) {
  ktm_vec3 axes[5] = {random_direction(rng)};
  axes[1] = scale3(-1, axes[0]);
  for (int k = 2; k < 5; k++)
    axes[k] = scale3(gsl_rng_uniform(rng), random_direction(rng));
  size_t jets = 2 + gsl_rng_uniform_int(rng, 4);
  double spread = 0.01 * pow(300, gsl_rng_uniform(rng));
  for (size_t i = 0; i < count; i++) {
    ktm_vec3 p = add3(scale3(gsl_ran_exponential(rng, 1), axes[i % jets]),
                      scale3(spread * gsl_rng_uniform(rng), random_direction(rng)));
    p = scale3(90 / (double)count / (1 + spread), p);
    momenta[i] = (ktm_momentum){sqrt(norm2(p) + square(0.14)), p.x, p.y, p.z};
  }
}

toy_sample toy_sample_of(size_t count, int hadrons, unsigned long seed) {
  enum { ROOM = 24 };
  static const int32_t pions[] = {211, -211, 111};
  toy_sample s = {{.card = "energy: 91\nseed: 3\n",
                   .beam_energy = 45.5,
                   .weight_count = TOY_WEIGHTS,
                   .weight_names = {"main", "mu-r=2", "END \"odd\"]\n<b> 100%"}},
                  calloc(count, sizeof(ktm_event)),
                  calloc(count * ROOM, sizeof(ktm_particle)),
                  calloc(count * TOY_WEIGHTS, sizeof(double)),
                  count};
  cr_assert(s.events && s.particles && s.weights);
  gsl_rng *rng = seeded_rng(seed);
  for (size_t e = 0; e < count; e++) {
    ktm_momentum momenta[ROOM];
    size_t size = 2 + gsl_rng_uniform_int(rng, ROOM - 1);
    toy_momenta(rng, size, momenta);
    for (size_t i = 0; i < size; i++)
      s.particles[e * ROOM + i] =
          (ktm_particle){.momentum = momenta[i], .id = hadrons ? pions[i % 3] : KTM_GLUON};
    for (int k = 0; k < TOY_WEIGHTS; k++)
      s.weights[e * TOY_WEIGHTS + k] = gsl_ran_flat(rng, -0.1 * k, 2);
    s.events[e] = (ktm_event){.number = e,
                              .weights = s.weights + e * TOY_WEIGHTS,
                              .particles = s.particles + e * ROOM,
                              .weight_count = TOY_WEIGHTS,
                              .particle_count = (int32_t)size,
                              .beam_energy = {45.5, 45.5}};
  }
  gsl_rng_free(rng);
  return s;
}

void toy_sample_free(toy_sample *sample) {
  free(sample->events);
  free(sample->particles);
  free(sample->weights);
}
