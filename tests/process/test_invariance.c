#include "tests/process/points.h"

enum { G = KTM_GLUON, POINTS = 8 };

static const channel channels[] = {{1, -1},
                                   {5, G, -5},
                                   {2, G, G, -2},
                                   {5, -5, 5, -5},
                                   {4, G, G, G, -4},
                                   {1, G, -5, 5, -1},
                                   {5, G, G, G, G, -5},
                                   {4, G, -4, 4, G, -4},
                                   {2, -5, 5, G, G, -2},
                                   {5, -5, 5, -5, 5, -5},
                                   {1, -2, 2, -4, 4, -1}};

static gsl_rng *rng;

static void start(void) {
  rng = gsl_rng_alloc(gsl_rng_mt19937);
}

static void finish(void) {
  gsl_rng_free(rng);
}

TestSuite(invariance, .init = start, .fini = finish);

/* Two narrow jets at 10 TeV, whose pairs reach y = 1e-5 and below. */
static point narrow_jets(const channel ids) {
  point x = random_point(rng, (channel){1, -1}, 1e4);
  while (ids[x.partons])
    x = with_split(x, (int)gsl_rng_uniform_int(rng, x.partons), 0.2 + 0.6 * gsl_rng_uniform(rng),
                   0.01, 2 * KTM_PI * gsl_rng_uniform(rng));
  memcpy(x.id, ids, sizeof x.id);
  return x;
}

/* Every Feynman rule and every polarisation vector depends on the gauge axis. */
static void expect_gauge_invariance(const channel ids, bool massive) {
  ktm_electroweak ew = electroweak_with(massive ? "--massive-quarks b,c" : "");
  point points[POINTS];
  for (int k = 0; k < POINTS; k++)
    points[k] = with_masses(k % 2 ? narrow_jets(ids) : random_point(rng, ids, 40), &ew);
  ktm_amplitude_plan *plan = plan_for(points[0], massive);
  ktm_amplitude_point *before = run_kernel(KTM_ISA_AUTO, plan, &ew, points, POINTS);
  for (int i = 0; i <= plan->partons; i++) {
    double angle = atan2(plan->gauge_axis[i][1], plan->gauge_axis[i][0]) + 0.4;
    plan->gauge_axis[i][0] = cos(angle);
    plan->gauge_axis[i][1] = sin(angle);
  }
  ktm_amplitude_point *after = run_kernel(KTM_ISA_AUTO, plan, &ew, points, POINTS);
  for (int k = 0; k < POINTS; k++) {
    expect_close(after[k].squared, before[k].squared, 1e-9);
    expect_close(after[k].chain_share, before[k].chain_share, 1e-8);
  }
  free(before);
  free(after);
  free(plan);
}

Test(invariance, under_a_change_of_gauge) {
  for (size_t i = 0; i < COUNT(channels); i++) {
    expect_gauge_invariance(channels[i], false);
    expect_gauge_invariance(channels[i], true);
  }
}

/* |M|^2 is quadratic in the beam's direction, so the six half-axes average it exactly. */
static double sum_over_beam_axes(ktm_amplitudes *amplitudes, point x) {
  double sum = 0;
  for (int quarter = 0; quarter < 4; quarter++) {
    sum += squared(amplitudes, rotated(x, 0, quarter * KTM_PI / 2));
    if (quarter % 2) sum += squared(amplitudes, rotated(x, 1, quarter * KTM_PI / 2));
  }
  return sum;
}

static void expect_rotation_invariance(ktm_amplitudes *amplitudes, point x) {
  expect_close(squared(amplitudes, rotated(x, 2, 0.9)), squared(amplitudes, x), 1e-9);
  expect_close(sum_over_beam_axes(amplitudes, rotated(rotated(x, 0, 0.3), 1, 2.2)),
               sum_over_beam_axes(amplitudes, x), 1e-9);
}

Test(invariance, under_rotations) {
  ktm_amplitudes *amplitudes = amplitudes_with("--polarisation -0.8,0.3");
  for (size_t i = 0; i < COUNT(channels); i++) {
    expect_rotation_invariance(amplitudes, random_point(rng, channels[i], 91));
    expect_rotation_invariance(amplitudes, narrow_jets(channels[i]));
  }
  ktm_amplitudes_free(amplitudes);
}

Test(invariance, with_partons_along_the_beam_and_the_gauge_axes) {
  static const ktm_momentum axes[] = {{9, 0, 0, 9},  {9, 0, 0, -9}, {7, 7, 0, 0},
                                      {7, -7, 0, 0}, {5, 0, 5, 0},  {5, 0, -5, 0}};
  ktm_amplitudes *amplitudes = amplitudes_with("");
  for (size_t i = 0; i < COUNT(channels); i++) {
    point x = random_point(rng, channels[i], 91);
    if (x.partons % 2 == 0) {
      memcpy(x.p, axes, sizeof axes);
      expect_rotation_invariance(amplitudes, x);
    }
    /* An even star across the beam puts every parton near one of the axes. */
    for (int k = 0; k < x.partons; k++) {
      double angle = 2 * KTM_PI * k / x.partons;
      x.p[k] = (ktm_momentum){10, -10 * cos(angle), -10 * sin(angle), 0};
    }
    expect_rotation_invariance(amplitudes, x);
  }
  ktm_amplitudes_free(amplitudes);
}

Test(invariance, small_masses_give_the_massless_amplitude) {
  ktm_amplitudes *massless = amplitudes_with(""),
                 *massive = amplitudes_with("--massive-quarks b,c");
  ktm_electroweak ew = electroweak_with("--massive-quarks b,c");
  for (size_t i = 1; i < COUNT(channels); i++) {
    point x = random_point(rng, channels[i], 1e7);
    expect_close(squared(massive, with_masses(x, &ew)), squared(massless, x), 1e-8);
    x = random_point(rng, channels[i], 40);
    if (x.id[0] == 5)
      cr_assert(fabs(squared(massive, with_masses(x, &ew)) / squared(massless, x) - 1) > 1e-2);
  }
  ktm_amplitudes_free(massless);
  ktm_amplitudes_free(massive);
}
