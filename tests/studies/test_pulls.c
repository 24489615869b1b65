/* Over seeds, what a run states scatters about the truth by the error that it states. */
#include "tests/support/born.h"
#include "tests/support/statistics.h"
#include "tests/support/watched_run.h"

#include <criterion/criterion.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

#define SMALL "--max-partons 4 --no-shower "
enum { SEEDS = 24 };

static double pull2(double pb, double error, ktm_cross_section truth) {
  return pow(pull(pb, error, truth.pb, truth.error_pb), 2);
}

static void expect_unit_pulls(const char *flags, ktm_cross_section truth) {
  double normalisation = 0, total = 0, mean_weight = 0;
  for (int seed = 1; seed <= SEEDS; seed++) {
    const watched_run run =
        watch_run((observable){0}, SMALL "%s --events 8k --seed %d", flags, seed);
    const ktm_run_result *got = &run.result;
    normalisation += pull2(got->normalisation.pb, got->normalisation.error_pb, truth);
    total += pull2(got->summary.cross_section.pb, got->summary.cross_section.error_pb, truth);
    mean_weight +=
        pull2(run.integral.pb, ktm_mean_weight_error(&got->summary, got->normalisation), truth);
  }
  /* Its error is that of the weights' unit, if that is the larger. */
  cr_expect_gt(gsl_cdf_chisq_Q(normalisation, SEEDS), 1e-4);
  expect_sound_chi_square(total, SEEDS);
  expect_sound_chi_square(mean_weight, SEEDS);
}

static ktm_cross_section plain_cross_section(const char *flags) {
  return watch_run((observable){0}, SMALL "%s --normalisation-error 3e-4 --events 1 --seed 1000",
                   flags)
      .result.normalisation;
}

Test(pulls, with_the_softest_scale_enhanced) {
  expect_unit_pulls("--enhance softest=4 --normalisation-error 0.01", plain_cross_section(""));
}

Test(pulls, with_the_hardest_scale_enhanced) {
  expect_unit_pulls("--enhance hardest=3 --normalisation-error 0.01", plain_cross_section(""));
}

/* The warm-up is so rough that the unit of the weights scatters more than the events. */
Test(pulls, with_a_multiplicity_enhanced) {
  expect_unit_pulls("--enhance 4=5 --normalisation-error 0.2", plain_cross_section(""));
}

Test(pulls, with_two_rules_and_no_unweighting) {
  expect_unit_pulls("--enhance 3=5,softest=2 --weighted --normalisation-error 0.01",
                    plain_cross_section(""));
}

/* Here the warm-up's own sums set the factors, so the total is exact. */
Test(pulls, rescaled_and_enhanced_events_add_up_to_born) {
  const ktm_cross_section truth = {born((born_process){0}, 91.1876), 0};
  double chi_square = 0;
  for (int seed = 1; seed <= SEEDS; seed++) {
    const watched_run run = watch_run((observable){0},
                                      SMALL "--scheme ckkw --rescale born --enhance hardest=2 "
                                            "--normalisation-error 0.01 --events 8k --seed %d",
                                      seed);
    cr_assert_float_eq(run.result.normalisation.pb, truth.pb, 2e-6 * truth.pb);
    chi_square +=
        pull2(run.integral.pb, ktm_mean_weight_error(&run.result.summary, run.result.normalisation),
              truth);
  }
  expect_sound_chi_square(chi_square, SEEDS);
}
