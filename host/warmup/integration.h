/* Trains the sampler of a model, and integrates each channel for the warm-up. */
#ifndef KTM_HOST_WARMUP_INTEGRATION_H
#define KTM_HOST_WARMUP_INTEGRATION_H

#include "host/backend/backend.h"
#include "host/event/tally.h"
#include "host/merging/weighting.h"
#include "host/warmup/thresholds.h"
#include "host/warmup/training.h"

typedef struct {
  ktm_channel_tally tally;
  ktm_thresholds thresholds; /* zero for a channel without phase space */
  double enhancement;        /* by multiplicity */
  /* The chances of one candidate under those thresholds. */
  double survivors, amplitudes, events, events_error;
} ktm_channel_integral;

typedef struct {
  const ktm_sampling_settings *settings;
  ktm_backend *backend;
  ktm_model *model;
  ktm_weighting *observer; /* is shown the events; may be NULL */
  bool stands_alone;       /* as in ktm_warm_up_errors */
  bool is_rough;           /* a per cent will do, and no events will be made */
  const ktm_monitor *monitor;
} ktm_integration_request;

/* What integration needs to know of training. */
typedef struct {
  ktm_channel_profile profile[KTM_MAX_CHANNELS];
  double importance[KTM_MAX_CHANNELS];  /* as for ktm_train */
  double pass_share[KTM_MAX_CHANNELS];  /* events that pass the cuts, for one hard event */
  double mean_excess[KTM_MAX_CHANNELS]; /* as in ktm_weighted_sample */
} ktm_trained_channels;

/* For the two calls below. A second integration with one sampler draws new candidates. */
ktm_status ktm_warm_up_sampler_alloc(const ktm_integration_request *request,
                                     ktm_channel_sampler **sampler, ktm_error *error);

/* Does not depend on the seed. A channel's importance is the enhancement of its multiplicity. */
ktm_status ktm_train_channels(const ktm_integration_request *request, ktm_channel_sampler *sampler,
                              ktm_trained_channels *trained, ktm_error *error);

/* Each integral's `enhancement` is its channel's importance. */
ktm_status ktm_integrate_trained(const ktm_integration_request *request,
                                 ktm_channel_sampler *sampler, const ktm_trained_channels *trained,
                                 ktm_channel_integral integrals[KTM_MAX_CHANNELS],
                                 ktm_error *error);

#endif
