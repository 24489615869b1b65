/* Cuts steer the sampler, and leave the distribution of the slice of an inclusive run. */
#include "host/generate/generator.h"
#include "host/generate/trial_events.h"
#include "tests/support/sample.h"
#include "tests/support/slices.h"

#include <criterion/criterion.h>

#define SMALL "--max-partons 4 --normalisation-error 5e-3"
#define FOUR_JETS "--min-jets 4 --jet-y-cut 0.02"

Test(steering, keeps_the_distributions_and_the_promises) {
  const slice got = expect_cut_sample_like_slice("--max-partons 5 --normalisation-error 5e-3",
                                                 FOUR_JETS, "", 400000, 40000);
  cr_expect_gt(got.pb[0][3], 0.004 * got.total.pb, "the shower promotes three partons");
  cr_expect_gt(got.siblings, 0);
  cr_expect_lt(got.siblings, 0.01 * got.passed + 4 * sqrt(0.02 * got.passed));
}

Test(steering, makes_far_fewer_hard_events_than_the_inclusive_run) {
  ktm_generator *generator = open_generator(SMALL " " FOUR_JETS);
  /* One inclusive event in 45 passes. */
  cr_expect_gt(generator->selected_share, 1.0 / 8);
  ktm_generator_free(generator);
}

Test(steering, without_reshowering_leaves_every_event_independent) {
  const slice got = expect_cut_sample_like_slice(SMALL, "--max-jets 2 --jet-y-cut 0.001",
                                                 "--reshower-share 0", 100000, 50000);
  cr_expect_eq(got.siblings, 0);
}

Test(steering, stays_out_of_a_sample_that_most_events_pass) {
  ktm_generator *generator = open_generator(SMALL " --jet-min-energy 5");
  cr_expect_not(ktm_model_is_steered(generator->model));
  ktm_generator_free(generator);
}

/* A learnt roulette touches too little of the sample for its weights to be seen. Here a good part
 * of the events that pass meets each one. */
Test(steering, with_a_bad_model_and_bad_gates_is_still_exact) {
  const char *cuts = "--min-jets 3 --jet-y-cut 0.05 --jet-max-cos-theta 0.8";
  ktm_generator *generator = open_generator(SMALL " %s", cuts);
  cr_assert(ktm_model_is_steered(generator->model));
  for (int c = 0; c < generator->model->channel_count; c++) {
    ktm_steering_policy *policy = &generator->model->channel[c].steering.policy;
    policy->roulette_below = ktm_constant_of(0.45);
    policy->roulette_scale = ktm_constant_of(1.5);
  }
  generator->learnt.jet_gate = (ktm_gate){true, 0.02, 0.5};
  generator->learnt.angle_gate[3] = (ktm_gate){true, 0.1, 0.4};
  ktm_tally tally;
  double share;
  cr_assert_eq(ktm_measure_selection(generator, &tally, &share, NULL), KTM_OK);
  generator->info.unit_weight *= share / generator->selected_share;
  generator->selected_share = share;

  const slice got = slice_of(generator, cuts, 40000);
  const slice expected = slice_of(open_generator(SMALL " --seed 2"), cuts, 300000);
  cr_expect_gt(got.heavy_pb, 0.3 * got.total.pb);
  expect_compatible(ktm_normalisation_of(&tally), expected.total, "the tally");
  expect_compatible(got.total, expected.total, "the weights");
  expect_like_shapes(&got, &expected);
}
