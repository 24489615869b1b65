/* How many candidates the warm-up spends on each channel. */
#ifndef KTM_HOST_WARMUP_CANDIDATE_BUDGET_H
#define KTM_HOST_WARMUP_CANDIDATE_BUDGET_H

#include "host/warmup/training.h"

typedef struct {
  const ktm_model *model;
  const ktm_channel_profile *profile; /* by channel */
  const double *importance;           /* as for ktm_train */
  const double *pass_share;           /* as in ktm_trained_channels */
  double wanted_error;                /* 0 for the default, which is also bounded in time */
  bool stands_alone;                  /* no run will sharpen its rare channels */
} ktm_candidate_budget;

/* A multiple of 64. */
uint64_t ktm_candidates_to_integrate(const ktm_candidate_budget *budget, int channel);

/* For ktm_survey_tail; 0 if integration sees about as much. */
uint64_t ktm_candidates_to_survey(const ktm_candidate_budget *budget, int channel);

/* The share that a fit to its survey should aim at, to stay within the one below. */
double ktm_surveyed_overweight(const ktm_candidate_budget *budget, int channel);

/* Where neither the tail nor a sharp sum is needed, as when heavy events are split. */
uint64_t ktm_rough_candidates(const ktm_candidate_budget *budget, int channel);

/* The share of its cross section that may lie above the channel's maximum. */
double ktm_allowed_overweight(const ktm_candidate_budget *budget, int channel);

#endif
