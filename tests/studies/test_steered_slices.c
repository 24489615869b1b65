/* Steered samples against slices of inclusive runs, with each kind of cut and far from the
 * defaults.
 */
#include "tests/support/sample.h"
#include "tests/support/slices.h"

#include <criterion/criterion.h>
#include <math.h>

#define FIVE "--max-partons 5 "

Test(steered_slices, five_jets) {
  expect_cut_sample_like_slice("--min-partons 3", "--min-jets 5 --jet-y-cut 0.015", "", 2000000,
                               20000);
}

Test(steered_slices, energies_and_angles_with_radiating_beams) {
  expect_cut_sample_like_slice(FIVE "--energy 240 --isr --beam-spread 0.002",
                               "--min-jets 4 --jet-y-cut 0.004 --jet-min-energy 20 "
                               "--jet-max-cos-theta 0.8",
                               "", 500000, 30000);
}

Test(steered_slices, a_window_of_jets_below_the_merging_scale_with_masses) {
  expect_cut_sample_like_slice(FIVE "--flavours b --massive-quarks b --y-ini 0.01",
                               "--min-jets 5 --max-jets 5 --jet-y-cut 0.004", "--precision mixed",
                               500000, 30000);
}

Test(steered_slices, jets_of_hadrons) {
  expect_cut_sample_like_slice(FIVE "--hadronize --normalisation-error 0.01",
                               "--min-jets 4 --jet-y-cut 0.01", "--jet-level hadrons", 100000,
                               15000);
}

Test(steered_slices, enhanced_and_with_a_second_weight) {
  expect_cut_sample_like_slice(FIVE "--weights ckkw", "--min-jets 4 --jet-y-cut 0.015",
                               "--enhance 5=5,hardest=1", 600000, 40000);
}

Test(steered_slices, weighted_events_of_a_scheme_with_factors) {
  expect_cut_sample_like_slice(FIVE "--scheme apacic", "--min-jets 4 --jet-y-cut 0.015",
                               "--weighted", 600000, 40000);
}

Test(steered_slices, without_the_shower) {
  const slice got = expect_cut_sample_like_slice(
      FIVE "--no-shower", "--min-jets 4 --jet-y-cut 0.02", "", 600000, 40000);
  cr_expect_eq(got.siblings, 0, "they would be copies");
}

/* Heavy events are few, so the share has the error of their number. */
Test(steered_slices, overweights_keep_their_promise) {
  enum { EVENTS = 400000 };
  ktm_generator *generator = open_generator("--min-jets 4 --jet-y-cut 0.02");
  const double unit = ktm_generator_info(generator)->unit_weight;
  double heavy = 0, heavy2 = 0;
  for (int i = 0; i < EVENTS; i++) {
    const double weight = next_event(generator)->weights[0] / unit;
    if (weight == 1) continue;
    heavy += weight / EVENTS;
    heavy2 += weight * weight / EVENTS / EVENTS;
  }
  cr_expect_lt(heavy, 1e-3 + 2 * sqrt(heavy2));
  ktm_generator_free(generator);
}
