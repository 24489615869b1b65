/* Fits the chance to pass the cuts: a logistic regression on a few features of the hard state. */
#ifndef KTM_HOST_WARMUP_PASS_FIT_H
#define KTM_HOST_WARMUP_PASS_FIT_H

#include "host/warmup/pass_sample.h"
#include "ktmerge/status.h"

typedef struct {
  int count;
  int feature[KTM_STEERING_TERMS];
} ktm_feature_list;

/* Fills the model of each number of quark pairs, and the `chance` of each state. */
ktm_status ktm_fit_pass_models(ktm_pass_sample *sample, const ktm_feature_list *features,
                               ktm_pass_model models[KTM_MAX_PAIRS + 1], ktm_error *error);

#endif
