/* Hard states of one multiplicity, each showered several times, and how often they passed the cuts.
 */
#ifndef KTM_HOST_WARMUP_PASS_SAMPLE_H
#define KTM_HOST_WARMUP_PASS_SAMPLE_H

#include "host/base/buffer.h"
#include "kernels/sampler/steering.h"

typedef struct {
  double features[KTM_FEATURES];
  double pb;     /* that it stands for, up to a factor that all states share */
  double events; /* the same, with the enhancement that the user asked for */
  double passes; /* with the weights of the gate */
  double chance; /* by the model */
  int showers, channel, pairs;
} ktm_tried_state;

/* Zero-initialise it. */
typedef struct {
  ktm_buffer states;  /* ktm_tried_state */
  ktm_buffer margins; /* a float for each shower of each, in that order: ktm_jet_margins */
} ktm_pass_sample;

static inline ktm_tried_state *ktm_first_state(const ktm_pass_sample *sample) {
  return (ktm_tried_state *)sample->states.data;
}

static inline size_t ktm_state_count(const ktm_pass_sample *sample) {
  return sample->states.size / sizeof(ktm_tried_state);
}

#endif
