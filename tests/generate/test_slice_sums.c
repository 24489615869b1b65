/* Slices and enhanced samples against the plain one, with events enough to see 2%. */
#include "tests/support/sample.h"

#include "kernels/math/constant.h"
#include "ktmerge/observables.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#define PLAIN "--max-partons 4 --scheme ckkw --no-shower --y-ini 0.003 --normalisation-error 2e-3 "

static double four_partons(const ktm_event *event) {
  return event->hard_count == 4;
}

static double two_quark_pairs(const ktm_event *event) {
  return event->hard_count == 4 && event->hard[1].id != KTM_GLUON;
}

static double hard_scale(const ktm_event *event) {
  return event->hard_count > 2 && event->scale > 15;
}

static double gluon_made_bottom(const ktm_event *event) {
  return event->hard_count == 4 && abs(event->hard[0].id) != KTM_BOTTOM &&
         abs(event->hard[1].id) == KTM_BOTTOM;
}

static double three_hard_jets(const ktm_event *event) {
  ktm_momentum jets[KTM_MAX_PARTONS] = {0};
  size_t count = 0;
  for (int i = 0; i < event->hard_count; i++)
    jets[i] = event->hard[i].momentum;
  ktm_find_jets(jets, (size_t)event->hard_count, KTM_DURHAM, 0.005, jets, &count, NULL);
  return count >= 3 && jets[2].e > 12;
}

static double one(const ktm_event *event) {
  return event != NULL;
}

static ktm_cross_section in_plain_sample(double (*observable)(const ktm_event *)) {
  return integrate_events(open_generator(PLAIN), 400000, observable);
}

static void expect_in_sample(const char *flags, double (*observable)(const ktm_event *),
                             ktm_cross_section expected) {
  ktm_generator *generator = open_generator(PLAIN "--seed 2 %s", flags);
  if (observable == one)
    expect_compatible(ktm_generator_info(generator)->normalisation, expected, flags);
  expect_compatible(integrate_events(generator, 150000, observable), expected, flags);
}

Test(slice_sums, of_four_partons) {
  const ktm_cross_section expected = in_plain_sample(four_partons);
  expect_in_sample("--min-partons 4", one, expected);
  expect_in_sample("--enhance 4=10", four_partons, expected);
}

/* The mean weight of a slice is its cross section even if a channel makes no events. */
Test(slice_sums, of_one_channel) {
  expect_in_sample("--min-partons 4", two_quark_pairs, in_plain_sample(two_quark_pairs));
}

Test(slice_sums, of_weighted_events) {
  expect_in_sample("--weighted", one, in_plain_sample(one));
}

Test(slice_sums, of_enhanced_scales) {
  expect_in_sample("--enhance hardest=1,softest=1", hard_scale, in_plain_sample(hard_scale));
}

Test(slice_sums, of_jet_cuts) {
  expect_in_sample("--min-jets 3 --jet-y-cut 0.005 --jet-min-energy 12", one,
                   in_plain_sample(three_hard_jets));
}

Test(slice_sums, of_a_flavour_that_gluons_make) {
  const char *flags = PLAIN "--min-partons 4";
  expect_in_sample("--min-partons 4 --flavours b", gluon_made_bottom,
                   integrate_events(open_generator("%s", flags), 300000, gluon_made_bottom));
}

Test(enhancement, weighs_each_event_by_the_stated_powers_of_its_scales) {
  enum { EVENTS = 2000 };
  ktm_generator *generator = open_generator(
      PLAIN "--min-partons 4 --enhance hardest=2,softest=1 --normalisation-error 0.1");
  const double merging_scale = 91.1876 * sqrt(0.003);
  int overweight = 0;
  for (int i = 0; i < EVENTS; i++) {
    const ktm_event *event = next_event(generator);
    const double a = event->nodes[0].scale / merging_scale,
                 b = event->nodes[1].scale / merging_scale;
    const double units = event->weights[0] * pow(fmax(a, b), 2) * fmin(a, b) /
                         ktm_generator_info(generator)->unit_weight;
    if (units < 1 - 1e-9) cr_assert_fail("event %d weighs %g units", i, units);
    overweight += units > 1 + 1e-9;
  }
  cr_expect_lt(overweight, EVENTS / 100);
  ktm_generator_free(generator);
}
