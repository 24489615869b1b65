/* Learns how the cuts on jets should steer a generator. docs/cuts.md has the method. */
#ifndef KTM_HOST_GENERATE_STEERING_H
#define KTM_HOST_GENERATE_STEERING_H

#include "host/generate/generator.h"

/* For a generator with cuts and trained channels. It changes those and `learnt`, and does not
 * depend on the seed. */
ktm_status ktm_learn_steering(ktm_generator *generator, ktm_error *error);

/* Of the events of a steered run that may have the hard partons of another. */
double ktm_reshower_share(const ktm_settings *settings);

#endif
