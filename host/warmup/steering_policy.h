/* Chooses, from the fitted chances of tried states, where to shower a state again and where to play
 * roulette, so that an event which passes the cuts is cheapest. */
#ifndef KTM_HOST_WARMUP_STEERING_POLICY_H
#define KTM_HOST_WARMUP_STEERING_POLICY_H

#include "host/warmup/pass_sample.h"
#include "kernels/sampler/channel.h"

/* What the events that a roulette makes heavy may take: of the cross section that passes, and of
 * the sample's statistical power. */
typedef struct {
  double overweight, variance;
  double sparing_passes; /* a multiplicity in which so many have passed has no roulette */
} ktm_roulette_allowance;

typedef struct {
  const ktm_pass_sample *samples;         /* KTM_MAX_PARTONS + 1 */
  double state_seconds[KTM_MAX_CHANNELS]; /* for an unweighted hard event */
  double importance[KTM_MAX_CHANNELS];    /* as for ktm_train */
  double shower_seconds;
  ktm_roulette_allowance roulette;
  double reshower_share; /* of the events that pass, that may have the hard partons of another */
} ktm_steering_problem;

/* Up to the factor of the states' weights. */
typedef struct {
  double state_seconds[KTM_MAX_CHANNELS];
  double mean_excess[KTM_MAX_CHANNELS]; /* that each may have: see ktm_weighted_sample */
  /* Hard events without steering and with it, and the events that pass. */
  double plain_states[KTM_MAX_CHANNELS], states[KTM_MAX_CHANNELS], passing[KTM_MAX_CHANNELS];
  double showers, showered_pb;
  double gain; /* in speed, over a run without steering */
} ktm_steering_outlook;

void ktm_choose_steering(const ktm_steering_problem *problem,
                         ktm_steering_policy policies[KTM_MAX_CHANNELS],
                         ktm_steering_outlook *outlook);

#endif
