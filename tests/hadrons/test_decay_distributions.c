/* Lifetimes, phase space and matrix elements against closed formulas and quadrature. */
#include "host/hadrons/decays/matrix_elements.h"
#include "tests/hadrons/decay_rig.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static ktm_draws some_draws(void) {
  ktm_draws draws;
  ktm_draws_start(&draws, (ktm_stream){5, 0}, 0, KTM_DRAWS_OF_DECAYS);
  return draws;
}

static double mass_of(int32_t id) {
  return particle_with(id, 0).mass;
}

static double pair_mass2(const ktm_hadron *a, const ktm_hadron *b) {
  const ktm_vec4 sum = add4(ktm_vec4_of(a->momentum), ktm_vec4_of(b->momentum));
  return dot4(sum, sum);
}

/* The share x of half the mass has the density x (1 - x)^(n - 3). */
Test(decay_distributions, massless_phase_space_has_beta_spectra) {
  ktm_draws draws = some_draws();
  for (int n = 3; n <= 7; n += 2) {
    const ktm_products products = {.mother_mass = 2, .count = n};
    running_mean squares[KTM_MAX_PRODUCTS] = {0};
    for (int i = 0; i < 5000; i++) {
      ktm_vec4 p[KTM_MAX_PRODUCTS];
      ktm_draw_flat_momenta(&products, &draws, p);
      for (int k = 0; k < n; k++)
        add_to_mean(&squares[k], square(p[k].e));
    }
    for (int k = 0; k < n; k++)
      expect_mean(squares[k], 6.0 / (n * (n + 1)), 0.005, "x^2");
  }
}

/* The mean of f(s12) over a Dalitz plot, with a weight of 1 or of the Gram determinant. */
static double dalitz_mean(double mass, const double *m, bool gram, double (*f)(double)) {
  enum { STEPS = 400 };
  double sum = 0, norm = 0;
  for (int i = 0; i < STEPS; i++) {
    const double pair = m[1] + m[2] + (mass - m[0] - m[1] - m[2]) * (i + 0.5) / STEPS;
    const double p = sqrt(triangle_function(mass, m[0], pair)) / mass;
    const double q = sqrt(triangle_function(pair, m[1], m[2])) / pair;
    const double weight = gram ? pow(p * q, 3) : p * q;
    sum += weight * f(square(pair));
    norm += weight;
  }
  return sum / norm;
}

static double squared(double s) {
  return s * s;
}

Test(decay_distributions, massive_phase_space_is_flat_in_both_samplers) {
  const ktm_products products = {.mother_mass = 2, .count = 3, .mass = {0.9, 0.14, 0.5}};
  const double *m = products.mass;
  ktm_draws draws = some_draws();
  running_mean chain = {0}, plot = {0}, cosine2 = {0};
  for (int i = 0; i < 40000; i++) {
    ktm_vec4 p[KTM_MAX_PRODUCTS];
    ktm_draw_flat_momenta(&products, &draws, p);
    add_to_mean(&chain, square(dot4(add4(p[1], p[2]), add4(p[1], p[2]))));
    const ktm_dalitz_point point = ktm_draw_dalitz_point(KTM_FLAT, &products, &draws);
    add_to_mean(&plot, pow(point.pair_mass, 4));
    add_to_mean(&cosine2, square(point.cosine) + point.cosine);
  }
  expect_mean(chain, dalitz_mean(2, m, false, squared), 0.003, "chain");
  expect_mean(plot, dalitz_mean(2, m, false, squared), 0.003, "plot");
  expect_mean(cosine2, 1.0 / 3, 0.004, "angle");
}

Test(decay_distributions, omega_goes_as_the_square_of_the_decay_plane) {
  decay_rig rig = decay_rig_with("--stable 111");
  running_mean charged = {0}, mixed = {0};
  for (int i = 0; i < 40000; i++) {
    const ktm_hadronized event = decay_of(&rig, particle_with(223, 10));
    const ktm_hadron *d = &event.hadrons[1];
    if (event.hadron_count != 4 || d[0].id != 211) continue;
    add_to_mean(&charged, square(pair_mass2(&d[0], &d[1])));
    add_to_mean(&mixed, square(pair_mass2(&d[1], &d[2])));
  }
  const double pi = mass_of(211), pi0 = mass_of(111);
  expect_mean(charged, dalitz_mean(mass_of(223), (double[]){pi0, pi, pi}, true, squared), 2e-4,
              "+-");
  expect_mean(mixed, dalitz_mean(mass_of(223), (double[]){pi, pi, pi0}, true, squared), 2e-4, "-0");
  decay_rig_free(&rig);
}

/* x^2 (3 - 2 x) for the electron and the tau's neutrino, and x^2 (1 - x) for the other. */
Test(decay_distributions, leptonic_tau_decays_have_michel_spectra) {
  decay_rig rig = decay_rig_with("--stable 111");
  running_mean x[3] = {0};
  for (int i = 0; i < 40000; i++) {
    const ktm_hadron *all = decay_of(&rig, particle_with(-15, 0)).hadrons;
    if (all[1].id != 12) continue;
    for (int k = 0; k < 3; k++)
      add_to_mean(&x[k], 2 * all[1 + k].momentum.e / all[0].mass);
  }
  for (int k = 0; k < 3; k++)
    expect_mean(x[k], k == 0 ? 0.6 : 0.7, 0.003, "x");
  decay_rig_free(&rig);
}

/* The rho is longitudinal with the share 1 / (1 + 2 y), and then its pions go as cos^2. */
Test(decay_distributions, the_rho_of_a_tau_is_aligned) {
  const ktm_products products = {mass_of(15),
                                 3,
                                 {KTM_SPECIES(16), KTM_SPECIES(111), KTM_ANTISPECIES(211)},
                                 {0, mass_of(111), mass_of(211)}};
  ktm_draws draws = some_draws();
  running_mean excess = {0}, in_peak = {0};
  for (int i = 0; i < 5000; i++) {
    ktm_vec4 p[KTM_MAX_PRODUCTS];
    if (!ktm_draw_momenta(KTM_TAU, &products, &draws, p)) cr_assert_fail("no try was accepted");
    const ktm_vec4 rho = add4(p[1], p[2]);
    const double mass = sqrt(dot4(rho, rho)), y = square(mass / products.mother_mass);
    const double cosine =
        dot3(unit3(boosted_to_rest(p[0], rho, mass).p), unit3(boosted_to_rest(p[1], rho, mass).p));
    add_to_mean(&excess, square(cosine) - (0.6 + 0.4 * y) / (1 + 2 * y));
    add_to_mean(&in_peak, fabs(mass - mass_of(213)) < 0.15);
  }
  expect_mean(excess, 0, 0.005, "cos^2");
  cr_expect_gt(in_peak.sum / in_peak.count, 0.7);
}

Test(decay_distributions, dalitz_pairs_follow_kroll_and_wada) {
  enum { STEPS = 2000 };
  const double pion = mass_of(111), electron = mass_of(11), span = 2 * log(pion / (2 * electron));
  double sum = 0, norm = 0;
  for (int i = 0; i < STEPS; i++) {
    const double u = span * (i + 0.5) / STEPS, s = square(2 * electron) * exp(u), slow = exp(-u);
    const double weight = (1 + slow / 2) * sqrt(1 - slow) * pow(1 - s / square(pion), 3) /
                          square(1 - s / square(mass_of(113)));
    sum += u * weight;
    norm += weight;
  }
  const ktm_products products = {.mother_mass = pion, .count = 3, .mass = {0, electron, electron}};
  ktm_draws draws = some_draws();
  running_mean logarithm = {0}, asymmetry2 = {0};
  for (int i = 0; i < 40000; i++) {
    ktm_vec4 p[KTM_MAX_PRODUCTS];
    ktm_draw_momenta(KTM_DALITZ, &products, &draws, p);
    const ktm_vec4 pair = add4(p[1], p[2]);
    const double slow = square(2 * electron) / dot4(pair, pair);
    add_to_mean(&logarithm, -log(slow));
    /* The mean of cos^2 is (2 + slow / 2) / (5 + 5 slow / 2). */
    add_to_mean(&asymmetry2, square(p[1].e - p[2].e) / (norm2(pair.p) * (1 - slow)) -
                                 (4 + slow) / (10 + 5 * slow));
  }
  expect_mean(logarithm, sum / norm, 0.02, "ln s");
  expect_mean(asymmetry2, 0, 0.002, "cos^2");
}

/* In the frame of the vector, between its first product and its mother. */
static running_mean helicity_cosine2(int32_t mother, int32_t vector, int32_t sister) {
  decay_rig rig = decay_rig_with("--stable 111,221,311");
  running_mean mean = {0};
  for (int i = 0; i < 100000 && mean.count < 3000; i++) {
    const ktm_hadronized event = decay_of(&rig, particle_with(mother, 20));
    const ktm_hadron *all = event.hadrons;
    const int v = all[1].id == vector ? 1 : 2;
    if (all->daughter_count != 2 || all[v].id != vector || all[3 - v].id != sister) continue;
    const ktm_hadron *first = daughters_in(event, v);
    if (all[v].daughter_count != 2 || abs(first[0].id) < 100 || abs(first[1].id) < 100 ||
        first->daughter_count)
      continue;
    const ktm_vec4 frame = ktm_vec4_of(all[v].momentum);
    const ktm_vec3 a = boosted_to_rest(ktm_vec4_of(all->momentum), frame, all[v].mass).p;
    const ktm_vec3 b = boosted_to_rest(ktm_vec4_of(first->momentum), frame, all[v].mass).p;
    add_to_mean(&mean, square(dot3(unit3(a), unit3(b))));
  }
  decay_rig_free(&rig);
  return mean;
}

Test(decay_distributions, vectors_from_pseudoscalars_are_polarised) {
  expect_mean(helicity_cosine2(431, 333, 211), 3.0 / 5, 0.006, "beside a pseudoscalar");
  expect_mean(helicity_cosine2(331, 113, 22), 1.0 / 5, 0.006, "beside a photon");
  expect_mean(helicity_cosine2(333, 113, 111), 1.0 / 3, 0.006, "from a vector");
}

Test(decay_distributions, two_products_are_isotropic) {
  decay_rig rig = decay_rig_with("");
  running_mean moments[4] = {0};
  for (int i = 0; i < 20000; i++) {
    const ktm_vec3 n =
        unit3(ktm_vec4_of(decay_of(&rig, particle_with(113, 0)).hadrons[1].momentum).p);
    add_to_mean(&moments[0], square(n.z));
    add_to_mean(&moments[1], square(n.x));
    add_to_mean(&moments[2], square(n.x + n.y + n.z) / 3);
    add_to_mean(&moments[3], 1.0 / 3 + (n.x + n.y + n.z) / 4);
  }
  for (int k = 0; k < 4; k++)
    expect_mean(moments[k], 1.0 / 3, 0.003, "a moment");
  decay_rig_free(&rig);
}

/* The K0S flies 0.6 of its way across z, and 0.8 along it. */
Test(decay_distributions, the_cylinder_cuts_an_exponential_flight) {
  const struct {
    const char *flags;
    double start, reach;
  } cases[] = {{"--decay-cylinder 60,1000", 0, 100},
               {"--decay-cylinder 1000,60", -20, 100},
               {"", 0, INFINITY}};
  const double length = 26.84 * 2 / mass_of(310);
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    decay_rig rig = decay_rig_with(cases[c].flags);
    rig.origin.z = cases[c].start;
    running_mean decayed = {0}, early = {0};
    for (int i = 0; i < 20000; i++) {
      const ktm_hadronized event = decay_of(&rig, particle_with(310, 2));
      const bool decays = event.hadron_count > 1;
      if (decays != (event.hadrons[0].lifetime > 0))
        cr_assert_fail("a stable particle has a lifetime");
      add_to_mean(&decayed, decays);
      add_to_mean(&early, decays && event.hadrons[1].position.x < 0.36 * 30);
    }
    expect_mean(decayed, 1 - exp(-cases[c].reach / length), 0.004, cases[c].flags);
    expect_mean(early, 1 - exp(-30 / length), 0.004, "early");
    decay_rig_free(&rig);
  }
}

/* A positive lepton tells a B from its antiparticle at the decay. The phase is in 1/mm. */
static void expect_mixing(int32_t id, double phase, double integrated) {
  decay_rig rig = decay_rig_with("--stable 111,411,421,431,413,423,433");
  running_mean mixed = {0}, amplitude = {0};
  for (int i = 0; i < 100000 && mixed.count < 8000; i++) {
    const ktm_hadron *all = decay_of(&rig, particle_with(id, 30)).hadrons;
    if (abs(all[1].id) != 12 && abs(all[1].id) != 14) continue;
    const bool has_mixed = (all[2].id > 0) == (id > 0);
    const double cosine = cos(phase * all->lifetime);
    add_to_mean(&mixed, has_mixed);
    add_to_mean(&amplitude, (has_mixed ? -1 : 1) * cosine - square(cosine));
  }
  expect_mean(mixed, integrated, 0.006, "chi");
  expect_mean(amplitude, 0, 0.006, "oscillation");
  decay_rig_free(&rig);
}

Test(decay_distributions, neutral_b_mesons_oscillate) {
  expect_mixing(511, 1.691, 0.186);
  expect_mixing(-531, 59.26, 0.4993);
}
