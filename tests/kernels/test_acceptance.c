#include "kernels/process/ee/steps.h"

#include "kernels/pipeline/acceptance.h"

#include <criterion/criterion.h>

/* Overweight events are too rare for a test of whole samples to see them clipped. */
Test(acceptance, keeps_the_mean_of_every_weight) {
  enum { DRAWS = 1000 };
  const double amplitudes[] = {0.05, 0.2, 0.5, 3}, enhancements[] = {1, 5};
  for (int i = 0; i < 8; i++) {
    ktm_candidate candidate = {
        .weight = 2, .enhancement = enhancements[i / 4], .alive = lane_true()};
    double mean = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
      candidate.accept_draw = (draw + 0.5) / DRAWS;
      const ktm_verdict verdict = judge_survivor(&candidate, amplitudes[i % 4], 2);
      mean += verdict.accepted ? verdict.event_weight / DRAWS : 0;
    }
    cr_expect_float_eq(mean, 2 * amplitudes[i % 4], 1e-12, "case %d: %g", i, mean);
  }
}
