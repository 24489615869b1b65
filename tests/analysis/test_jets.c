#include "fastjet.h"
#include "host/analysis/jet_cuts.h"
#include "host/analysis/jets.h"
#include "sample.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <math.h>

static size_t count_jets(const ktm_momentum *momenta, size_t count, ktm_jet_algorithm algorithm,
                         double y_cut) {
  ktm_momentum jets[TOY_MAX_PARTICLES];
  cr_assert_eq(ktm_find_jets(momenta, count, algorithm, y_cut, jets, &count, NULL), KTM_OK);
  return count;
}

/* Mostly small events, and some beyond what fits on the stack. */
static size_t size_of_event(int event) {
  return event % 50 == 0 ? TOY_MAX_PARTICLES : 2 + (size_t)event % 47;
}

#ifdef KTM_HAVE_FASTJET
static void expect_fastjet_jets(const ktm_momentum *momenta, size_t count,
                                ktm_jet_algorithm algorithm, double y_cut) {
  ktm_momentum ours[TOY_MAX_PARTICLES], theirs[TOY_MAX_PARTICLES];
  size_t found;
  cr_assert_eq(ktm_find_jets(momenta, count, algorithm, y_cut, ours, &found, NULL), KTM_OK);
  cr_assert_eq(found, fastjet_jets(momenta, count, algorithm, y_cut, theirs));
  double distance = 0;
  for (size_t i = 0; i < found; i++)
    distance += fabs(ours[i].e - theirs[i].e) + fabs(ours[i].px - theirs[i].px) +
                fabs(ours[i].py - theirs[i].py) + fabs(ours[i].pz - theirs[i].pz);
  cr_assert_lt(distance, 1e-10);
}
#endif

Test(jets, agree_with_fastjet) {
#ifdef KTM_HAVE_FASTJET
  gsl_rng *rng = seeded_rng(1);
  for (int event = 0; event < 600; event++) {
    ktm_momentum momenta[TOY_MAX_PARTICLES];
    size_t count = size_of_event(event);
    toy_momenta(rng, count, momenta);
    double y_cut = pow(10, -5 + 4.5 * gsl_rng_uniform(rng));
    expect_fastjet_jets(momenta, count, KTM_DURHAM, y_cut);
    expect_fastjet_jets(momenta, count, KTM_CAMBRIDGE, y_cut);
    ktm_observables o;
    cr_assert_eq(ktm_observe(momenta, count, &o, NULL), KTM_OK);
    for (int k = 0; k < KTM_JET_LEVELS; k++) {
      double y = fastjet_durham_y(momenta, count, k + 2);
      cr_assert_float_eq(o.durham_y[k], y, 1e-8 * y + 1e-15);
    }
  }
  gsl_rng_free(rng);
#else
  cr_skip_test("FastJet and its plugins were not found");
#endif
}

static size_t as_rate(size_t jets) {
  return jets < 2 ? 2 : (jets > KTM_MOST_JETS ? KTM_MOST_JETS : jets);
}

Test(jets, one_cambridge_scan_equals_a_clustering_at_each_y_cut) {
  gsl_rng *rng = seeded_rng(2);
  int falls = 0, wrong = 0;
  for (int event = 0; event < 1500; event++) {
    ktm_momentum momenta[TOY_MAX_PARTICLES];
    size_t count = size_of_event(event);
    toy_momenta(rng, count, momenta);
    ktm_jet_steps steps;
    cr_assert_eq(ktm_cambridge_steps(momenta, count, &steps, NULL), KTM_OK);
    for (int k = 0; k < steps.count; k++) {
      falls += k > 0 && steps.jets[k] < steps.jets[k - 1];
      double around[] = {1 - 1e-9, 1 + 1e-9, gsl_rng_uniform(rng)};
      for (int i = 0; i < 3; i++)
        wrong += as_rate(count_jets(momenta, count, KTM_CAMBRIDGE, steps.y[k] * around[i])) !=
                 (size_t)ktm_jets_at(&steps, steps.y[k] * around[i]);
    }
  }
  cr_expect_eq(wrong, 0);
  cr_expect_gt(falls, 0, "the sample must hold events that lose a jet as y_cut falls");
  gsl_rng_free(rng);
}

Test(jets, bad_momenta_are_refused) {
  static ktm_momentum momenta[KTM_MAX_OBSERVED + 1];
  ktm_observables o;
  ktm_error error;
  cr_expect_eq(ktm_observe(momenta, 3, &o, &error), KTM_BAD_INPUT);
  cr_expect(strstr(error.message, "no energy"));
  cr_expect_eq(ktm_observe(momenta, KTM_MAX_OBSERVED + 1, &o, &error), KTM_BAD_INPUT);
  cr_expect(strstr(error.message, "too many"));
  momenta[1] = (ktm_momentum){1, NAN, 0, 0};
  cr_expect_eq(ktm_observe(momenta, 3, &o, &error), KTM_BAD_INPUT);
  cr_expect(strstr(error.message, "momentum 2"));
}

/* Jets of 40, 30 and 30 GeV, the first along the beam, and a photon in the beam pipe. */
static bool passes(const char *flags) {
  double side = sqrt(500);
  const ktm_particle particles[] = {{{40, 0, 0, 40}, .id = 1},
                                    {{30, side, 0, -20}, .id = -1},
                                    {{29, -side * 29 / 30, 0, -20.0 * 29 / 30}, .id = 21},
                                    {{1, -side / 30, 0, -20.0 / 30}, .id = 21},
                                    {{70, 0, 0, -70}, .id = 22}};
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "%s", flags);
  cr_assert_eq(ktm_jet_cuts_active(&settings->analysis), *flags != '\0');
  bool result;
  ktm_event event = {.particles = particles, .particle_count = 5};
  cr_assert_eq(ktm_passes_jet_cuts(&settings->analysis, &event, &result, NULL), KTM_OK);
  ktm_settings_free(settings);
  return result;
}

Test(jet_cuts, count_the_jets_that_pass) {
  cr_expect(passes(""));
  cr_expect(passes("--min-jets 3 --max-jets 3"));
  cr_expect_not(passes("--min-jets 4"));
  cr_expect_not(passes("--max-jets 2"));
  cr_expect(passes("--min-jets 3 --jet-y-cut 0.19")); /* y23 is 0.2 */
  cr_expect_not(passes("--min-jets 3 --jet-y-cut 0.21"));
  cr_expect(passes("--min-jets 3 --jet-min-energy 29.5"));
  cr_expect_not(passes("--jet-min-energy 31"));
  cr_expect(passes("--min-jets 1 --jet-min-energy 31"));
  cr_expect(passes("--jet-max-cos-theta 0.7"));
  cr_expect_not(passes("--min-jets 3 --jet-max-cos-theta 0.7"));
  cr_expect_not(passes("--jet-max-cos-theta 0.6"));
}
