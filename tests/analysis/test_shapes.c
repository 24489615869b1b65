#include "host/analysis/momentum.h"
#include "host/analysis/selection.h"
#include "ktmerge/observables.h"
#include "sample.h"

#include <criterion/criterion.h>

static ktm_observables observed(const ktm_momentum *momenta, size_t count) {
  ktm_observables o;
  cr_assert_eq(ktm_observe(momenta, count, &o, NULL), KTM_OK);
  return o;
}

static ktm_momentum massless(ktm_vec3 p) {
  return (ktm_momentum){sqrt(norm2(p)), p.x, p.y, p.z};
}

static double scalar_sum(const ktm_momentum *momenta, size_t count) {
  double sum = 0;
  for (size_t i = 0; i < count; i++)
    sum += sqrt(norm2(ktm_spatial(momenta[i])));
  return sum;
}

/* Over every choice of signs, of the parts across `removed`. */
static double longest_sum(const ktm_momentum *momenta, size_t count, ktm_vec3 removed) {
  double best = 0;
  for (unsigned signs = 0; signs < 1U << (count - 1); signs++) {
    ktm_vec3 sum = {0};
    for (size_t i = 0; i < count; i++)
      sum = add3(sum, scale3(signs >> i & 1 ? -1 : 1, ktm_spatial(momenta[i])));
    best = fmax(best, norm2(sub3(sum, scale3(dot3(sum, removed), removed))));
  }
  return sqrt(best) / scalar_sum(momenta, count);
}

static void expect_brute_force(const ktm_momentum *momenta, size_t count) {
  ktm_observables o = observed(momenta, count);
  ktm_vec3 axis = vec3(o.thrust_axis[0], o.thrust_axis[1], o.thrust_axis[2]);
  cr_assert_float_eq(o.thrust, longest_sum(momenta, count, vec3(0, 0, 0)), 1e-12);
  cr_assert_float_eq(o.major, longest_sum(momenta, count, axis), 1e-12);
}

Test(shapes, thrust_and_major_equal_brute_force) {
  gsl_rng *rng = seeded_rng(3);
  for (int event = 0; event < 4000; event++) {
    ktm_momentum momenta[12];
    size_t count = 1 + (size_t)event % 11;
    toy_momenta(rng, count, momenta);
    for (size_t i = 0; i < count; i++) {
      if (event % 5 == 1) momenta[i].pz = 0;
      if (event % 5 == 2) momenta[i].px = 0;
      if (event % 7 == 1 && i % 2) momenta[i] = momenta[i - 1];
      if (event % 13 == 1 && i == 2) momenta[i] = (ktm_momentum){1, 0, 0, 0};
    }
    expect_brute_force(momenta, count);
  }
  gsl_rng_free(rng);
}

/* Over the planes through every pair, which is exact in general position. */
static double thrust_by_pairs(const ktm_momentum *momenta, size_t count) {
  double best = 0;
  for (size_t i = 0; i < count; i++)
    for (size_t j = 0; j < i; j++) {
      ktm_vec3 a = ktm_spatial(momenta[i]), b = ktm_spatial(momenta[j]), sum = {0};
      for (size_t k = 0; k < count; k++) {
        ktm_vec3 p = ktm_spatial(momenta[k]);
        if (k != i && k != j) sum = add3(sum, scale3(copysign(1, dot3(p, cross3(a, b))), p));
      }
      for (int s = 0; s < 4; s++)
        best = fmax(best,
                    norm2(add3(sum, add3(scale3(s & 1 ? 1 : -1, a), scale3(s & 2 ? 1 : -1, b)))));
    }
  return sqrt(best) / scalar_sum(momenta, count);
}

Test(shapes, thrust_of_many_particles_is_exact) {
  gsl_rng *rng = seeded_rng(4);
  for (int event = 0; event < 300; event++) {
    ktm_momentum momenta[TOY_MAX_PARTICLES];
    size_t count = event % 30 ? 45 : 140;
    toy_momenta(rng, count, momenta);
    cr_assert_float_eq(observed(momenta, count).thrust, thrust_by_pairs(momenta, count), 1e-12);
  }
  gsl_rng_free(rng);
}

Test(shapes, three_partons_follow_the_closed_formulas) {
  const double x1 = 0.9, x2 = 0.7, x3 = 0.4, product = (1 - x1) * (1 - x2) * (1 - x3);
  double across = 2 * sqrt(product) / x1, along = sqrt(x2 * x2 - across * across);
  const ktm_momentum momenta[] = {massless(vec3(0, x1, 0)), massless(vec3(across, -along, 0)),
                                  massless(vec3(-across, along - x1, 0))};
  ktm_observables o = observed(momenta, 3);
  const double pairs[][2] = {{o.one_minus_thrust, 1 - x1},
                             {o.major, across},
                             {o.minor, 0},
                             {o.oblateness, across},
                             {o.c_parameter, 6 * product / (x1 * x2 * x3)},
                             {o.d_parameter, 0},
                             {o.heavy_jet_mass, 1 - x1},
                             {o.light_jet_mass, 0},
                             {o.wide_broadening, across / 2},
                             {o.total_broadening, across / 2},
                             {o.durham_y[0], x3 / x2 * (1 - x1)},
                             {o.cambridge_y[0], x3 / x2 * (1 - x1)},
                             {o.durham_y[1], 0}};
  for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
    cr_expect_float_eq(pairs[i][0], pairs[i][1], 1e-13, "observable %zu", i);
  cr_expect(isnan(o.alpha34));
}

Test(shapes, an_octahedron_is_spherical) {
  ktm_momentum momenta[6];
  for (int i = 0; i < 6; i++)
    momenta[i] = massless(scale3(i < 3 ? 1 : -1, vec3(i % 3 == 0, i % 3 == 1, i % 3 == 2)));
  ktm_observables o = observed(momenta, 6);
  cr_expect_float_eq(o.c_parameter, 1, 1e-13);
  cr_expect_float_eq(o.d_parameter, 1, 1e-13);
  cr_expect_float_eq(o.thrust, 1 / sqrt(3), 1e-13);
  cr_expect_float_eq(o.narrow_broadening, sqrt(2.0 / 3) / 4, 1e-13);
}

Test(shapes, four_jet_angles_of_a_known_event) {
  const ktm_momentum momenta[] = {massless(vec3(0, 0, 10)), massless(vec3(40, 0, 0)),
                                  massless(vec3(-12, 0, -16)), massless(vec3(0, 30, 0))};
  ktm_observables o = observed(momenta, 4);
  cr_expect_float_eq(o.bengtsson_zerwas, 0, 1e-13);
  cr_expect_float_eq(o.korner_schierholz_willrodt, 0, 1e-13);
  cr_expect_float_eq(o.nachtmann_reiter, 480 / (50 * sqrt(820)), 1e-13);
  cr_expect_float_eq(o.alpha34, -0.8, 1e-13);
}

Test(selection, charge_follows_from_the_code) {
  static const int32_t charged[] = {11,   -13,  211,   -321, 411,  431,       521,
                                    2212, 3112, -3222, 3312, 3334, 1000010020};
  static const int32_t neutral[] = {1, -5, 12, 21, 22, 111, 130, 310, 421, 531, 2112, 3122, 3322};
  for (size_t i = 0; i < sizeof charged / sizeof *charged; i++) {
    ktm_particle particles[] = {{{1, 1, 0, 0}, .id = neutral[i]}, {{2, 2, 0, 0}, .id = charged[i]}};
    ktm_event event = {.particles = particles, .particle_count = 2};
    ktm_momentum momenta[2];
    cr_expect(ktm_select_particles(&event, true, momenta) == 1 && momenta[0].e == 2, "pair %zu", i);
    cr_expect_eq(ktm_select_particles(&event, false, momenta), 2);
  }
}
