/* Showers weighted hard events of one channel, to see which of them pass the cuts. */
#ifndef KTM_HOST_GENERATE_STEERING_TRIALS_H
#define KTM_HOST_GENERATE_STEERING_TRIALS_H

#include "host/generate/attempts.h"
#include "host/warmup/pass_sample.h"

/* Set the first two members, and zero the others. */
typedef struct {
  const ktm_generator *generator;
  ktm_channel_sampler *sampler;
  ktm_pass_sample samples[KTM_MAX_PARTONS + 1];
  /* ktm_passed_margin of the showers that have passed. */
  ktm_buffer jet_margins, angle_margins[KTM_MAX_PARTONS + 1];
  double showers, examined, passes;
  uint64_t jobs;
  ktm_attempt_workspace workspace;
} ktm_steering_trials;

typedef struct {
  int channel;
  double candidates;
  double showers_per_pb; /* but for the roulette */
  double weight;         /* of this sample among those of the channel */
} ktm_steering_trial_plan;

ktm_status ktm_try_states(ktm_steering_trials *trials, const ktm_steering_trial_plan *plan,
                          ktm_error *error);
void ktm_steering_trials_free(ktm_steering_trials *trials);

#endif
