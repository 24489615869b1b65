/* Runs in which every channel refines. */
#include "tests/support/sample.h"

#include <criterion/criterion.h>
#include <math.h>

enum { EVENTS = 60000 };

/* The unit of the weights rests on the rate of events that the warm-up foresaw. */
static ktm_summary run_with_true_weights(const char *flags) {
  ktm_generator *generator = open_generator("--min-partons 6 --scheme ckkw --no-shower %s", flags);
  double sum = 0, sum2 = 0;
  for (int i = 0; i < EVENTS; i++) {
    const double weight = next_event(generator)->weights[0];
    sum += weight;
    sum2 += weight * weight;
  }
  ktm_summary summary;
  ktm_generator_summary(generator, &summary);
  const double error = hypot(sqrt(fmax(0, sum2 - sum * sum / EVENTS)) / EVENTS,
                             ktm_generator_info(generator)->normalisation.error_pb);
  expect_compatible((ktm_cross_section){sum / EVENTS, error}, summary.cross_section, flags);
  ktm_generator_free(generator);
  return summary;
}

Test(six_partons, take_under_two_amplitudes_an_event_and_keep_the_promise) {
  const ktm_summary summary = run_with_true_weights("");
  const ktm_multiplicity_summary *row = &summary.by_partons[summary.multiplicity_count - 1];
  cr_expect_lt(row->amplitude_calls, 2 * row->accepted);
  cr_expect_geq(row->amplitude_calls, row->accepted);
  cr_expect_lt(summary.overweight_share, 1e-3);
}

Test(six_partons, have_true_weights_without_the_last_roulette) {
  run_with_true_weights("--weighted --precision mixed");
}
