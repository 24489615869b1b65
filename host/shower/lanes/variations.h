/* Weights for other couplings, from the accepted and the rejected trials (Bellm et al.,
 * arXiv:1605.08256; Mrenna and Skands, arXiv:1605.08352).
 *
 * With a tight overestimate the factor of a rejected trial would be large or negative. So further
 * trials, which are always rejected, are drawn over the same range of angles. They have their own
 * random numbers, and the events are the same with and without variations. */
#ifndef KTM_HOST_SHOWER_LANES_VARIATIONS_H
#define KTM_HOST_SHOWER_LANES_VARIATIONS_H

#include "host/shower/lanes/trial.h"

KTM_KERNEL void reweight_trial(const ktm_shower *shower, const ktm_lane_line *line,
                               const ktm_trial *trial, ktm_mask accepted, ktm_real *factors) {
  ktm_splitting splitting = trial_splitting(shower, line, trial);
  ktm_grid_place place = coupling_place(&shower->coupling, splitting.kt);
  ktm_real alpha_s = interpolate(shower->coupling.value, place);
  ktm_chances chances = chances_of(line, trial, &splitting, alpha_s);
  ktm_real chance = total_chance(&chances), inverse_alpha_s = 1 / alpha_s;
  ktm_real response =
      lane_select(accepted, lane_of(1), -chance / (1 + shower->oversampling - chance));
  for (int i = 0; i < shower->variation_count; i++) {
    ktm_real ratio = interpolate(shower->variation[i].coupling.value, place) * inverse_alpha_s;
    factors[i] *= 1 + response * (ratio - 1);
  }
}

/* The factor of each variation for the step from the line's angle to the trial's. */
static void reweight_step(const ktm_shower *shower, ktm_stream stream, const ktm_lane_line *line,
                          const ktm_trial *trial, ktm_mask accepted, ktm_real *factors) {
  for (int i = 0; i < shower->variation_count; i++)
    factors[i] = lane_of(1);
  reweight_trial(shower, line, trial, accepted, factors);
  ktm_envelope envelope = envelope_of(shower, line);
  envelope.mean_step /= shower->oversampling;
  envelope.stop = trial->angle2;
  for (ktm_real from = line->angle2;;) {
    stream.seed += 0x9E3779B97F4A7C15U;
    ktm_random_words random = philox(stream, line->item, line->draw);
    ktm_trial extra = next_trial(shower, line, &envelope, from, &random);
    if (!lane_any(extra.reached)) return;
    reweight_trial(shower, line, &extra, lane_not(lane_true()), factors);
    from = extra.angle2;
  }
}

#endif
