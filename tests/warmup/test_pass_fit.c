/* The fits of the steering, on samples whose truth is known. */
#include "host/warmup/gate.h"
#include "host/warmup/pass_fit.h"
#include "kernels/pipeline/pass_chance.h"

#include <criterion/criterion.h>
#include <gsl/gsl_randist.h>

enum { STATES = 4000, SHOWERS = 50 };
static const ktm_feature_list two_features = {2, {0, KTM_FIRST_ENERGY_FEATURE}};

/* A shower's margin is logistic about this, so it has the log-odds centre / width of passing. */
static const double width = 0.01;

static double log_odds_of(const double *features, int pairs, double offset) {
  return offset + 4 * features[0] - 0.05 * features[KTM_FIRST_ENERGY_FEATURE] + 0.5 * pairs;
}

/* Returns the number of showers that the truth expects to pass. */
static double draw_sample(double offset, ktm_pass_sample *sample) {
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  double expected = 0;
  for (int i = 0; i < STATES; i++) {
    ktm_tried_state state = {.showers = SHOWERS, .pairs = 1 + i % 2};
    state.features[0] = gsl_ran_flat(rng, 0.1, 1);
    state.features[KTM_FIRST_ENERGY_FEATURE] = gsl_ran_flat(rng, 10, 40);
    const double log_odds = log_odds_of(state.features, state.pairs, offset);
    expected += SHOWERS * chance_of_log_odds(log_odds);
    for (int k = 0; k < SHOWERS; k++) {
      const float margin = (float)(width * log_odds + gsl_ran_logistic(rng, width));
      state.passes += margin > 0;
      ktm_buffer_append(&sample->margins, &margin, sizeof margin);
    }
    ktm_buffer_append(&sample->states, &state, sizeof state);
  }
  gsl_rng_free(rng);
  return expected;
}

static void free_sample(ktm_pass_sample *sample) {
  ktm_buffer_free(&sample->states);
  ktm_buffer_free(&sample->margins);
}

Test(pass_fit, finds_known_log_odds) {
  ktm_pass_sample sample = {0};
  draw_sample(-3, &sample);
  ktm_pass_model models[KTM_MAX_PAIRS + 1];
  cr_assert_eq(ktm_fit_pass_models(&sample, &two_features, models, NULL), KTM_OK);
  /* Twice the log of the likelihood ratio: a chi-square of the 12 parameters, and their rounding.
   */
  double distance = 0;
  for (const ktm_tried_state *state = ktm_first_state(&sample);
       state < ktm_first_state(&sample) + STATES; state++) {
    const double truth = log_odds_of(state->features, state->pairs, -3);
    const double chance = chance_of_log_odds(truth);
    const double miss = fabs(pass_log_odds(&models[state->pairs], state->features) - truth);
    distance += SHOWERS * chance * (1 - chance) * square(fmax(miss - 1.0 / 64, 0));
  }
  cr_expect_lt(distance, 12 + 4 * sqrt(24));
  free_sample(&sample);
}

Test(pass_fit, extrapolates_from_near_misses_when_no_shower_passes) {
  ktm_pass_sample sample = {0};
  const double expected = draw_sample(-16, &sample);
  ktm_pass_model models[KTM_MAX_PAIRS + 1];
  cr_assert_eq(ktm_fit_pass_models(&sample, &two_features, models, NULL), KTM_OK);
  double fitted = 0, passes = 0, in_upper_half = 0;
  for (const ktm_tried_state *state = ktm_first_state(&sample);
       state < ktm_first_state(&sample) + STATES; state++) {
    passes += state->passes;
    fitted += SHOWERS * state->chance;
    in_upper_half += state->features[0] > 0.55 ? SHOWERS * state->chance : 0;
  }
  cr_assert_eq(passes, 0);
  /* The slope of the tail comes from 50 showers. */
  cr_expect_lt(fabs(log(fitted / expected)), 3 * log(50 / expected) / sqrt(50));
  cr_expect_float_eq(in_upper_half / fitted, 1 / (1 + exp(-1.8)), 4 * sqrt(0.12 / 300));
  free_sample(&sample);
}

Test(gate, leaves_no_more_than_its_share_of_an_exponential_tail) {
  enum { PASSED = 5000 };
  static ktm_passed_margin passed[PASSED];
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  for (int i = 0; i < PASSED; i++)
    passed[i] = (ktm_passed_margin){-gsl_ran_exponential(rng, 0.02), 1 + i % 3};
  gsl_rng_free(rng);
  cr_expect_not(ktm_fit_gate(passed, 100, 1e-4).is_set);
  const ktm_gate gate = ktm_fit_gate(passed, PASSED, 1e-4);
  cr_expect_lt(exp(gate.edge / 0.02), 1e-4);
  cr_expect_gt(exp(gate.edge / 0.02), 1e-7);
  cr_expect_eq(ktm_gate_chance(gate, 0), 1);
  cr_expect_lt(ktm_gate_chance(gate, -1), 0.1);
}
