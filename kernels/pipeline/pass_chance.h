/* The chance that a state passes the cuts on jets, and the rates that follow from it. The weights
 * undo those rates, so any model gives the exact distribution. */
#ifndef KTM_KERNELS_PIPELINE_PASS_CHANCE_H
#define KTM_KERNELS_PIPELINE_PASS_CHANCE_H

#include "kernels/event/state.h"
#include "kernels/sampler/steering.h"

/* The floors. No event weighs more than the first for the roulette; and no state is showered more
 * often than the second, which limits what a wrong model can do. */
enum { KTM_HEAVIEST_ROULETTE = 1024, KTM_MOST_SHOWERS = 64 };

KTM_KERNEL void insert_falling(ktm_real *sorted, int count, ktm_real value) {
  for (int i = 0; i < count; i++) {
    const ktm_real smaller = lane_min(sorted[i], value);
    sorted[i] = lane_max(sorted[i], value);
    value = smaller;
  }
  sorted[count] = value;
}

/* Fills those of the KTM_FEATURES that the state has. */
KTM_KERNEL void features_of(const ktm_state *state, const ktm_tree *tree, int partons, int nodes,
                            ktm_real *features) {
  const ktm_real per_energy = 1 / state->energy;
  for (int i = 0; i < nodes; i++)
    insert_falling(features, i, lane_sqrt(tree->node[i].scale2) * per_energy);
  for (int i = 0; i < partons; i++)
    insert_falling(features + KTM_FIRST_ENERGY_FEATURE, i, state->momentum[i].e);
  features[KTM_TOTAL_ENERGY_FEATURE] = state->energy;
}

KTM_KERNEL ktm_real chance_of_log_odds(ktm_real log_odds) {
  return 1 / (1 + lane_exp(lane_clamp(-log_odds, lane_of(-30), lane_of(30))));
}

KTM_KERNEL ktm_real pass_log_odds(const ktm_pass_model *model, const ktm_real *features) {
  ktm_real log_odds = lane_constant(model->intercept);
  for (int t = 0; t < model->term_count; t++) {
    const ktm_steering_term *term = &model->term[t];
    for (int piece = 0; piece < KTM_TERM_PIECES; piece++) {
      const ktm_real low = lane_constant(term->knot[piece]);
      const ktm_real x =
          lane_clamp(features[term->feature], low, lane_constant(term->knot[piece + 1]));
      log_odds += lane_constant(term->slope[piece]) * (x - low);
    }
  }
  return log_odds;
}

/* Each over that of an inclusive run. A state is showered showers / states times. */
typedef struct {
  ktm_real states, showers;
} ktm_steered_rates;

KTM_KERNEL ktm_steered_rates steered_rates(const ktm_steering_policy *policy, ktm_real chance) {
  const ktm_real roulette = lane_clamp(lane_sqrt(chance / lane_constant(policy->roulette_scale)),
                                       lane_of(KTM_C(1.0 / KTM_HEAVIEST_ROULETTE)), lane_of(1));
  const ktm_real showers =
      lane_select(chance < lane_constant(policy->roulette_below), roulette, lane_of(1));
  const ktm_steered_rates rates = {lane_clamp(chance / lane_constant(policy->reshower_below),
                                              showers * KTM_C(1.0 / KTM_MOST_SHOWERS), showers),
                                   showers};
  return rates;
}

#endif
