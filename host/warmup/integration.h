/* Trains the sampler of a model, and integrates each channel for the warm-up. */
#ifndef KTM_HOST_WARMUP_INTEGRATION_H
#define KTM_HOST_WARMUP_INTEGRATION_H

#include "host/backend/backend.h"
#include "host/event/tally.h"
#include "host/merging/weighting.h"
#include "host/warmup/thresholds.h"

typedef struct {
  ktm_channel_tally tally;
  ktm_thresholds thresholds; /* zero for a channel without phase space */
  double enhancement;        /* by multiplicity */
  /* The chances of one candidate under those thresholds. */
  double survivors, events, events_error;
} ktm_channel_integral;

typedef struct {
  const ktm_sampling_settings *settings;
  ktm_backend *backend;
  ktm_model *model;
  ktm_weighting *observer; /* is shown the events; may be NULL */
  bool stands_alone;       /* as in ktm_warm_up_errors */
  const ktm_monitor *monitor;
} ktm_integration_request;

ktm_status ktm_integrate_channels(const ktm_integration_request *request,
                                  ktm_channel_integral integrals[KTM_MAX_CHANNELS],
                                  ktm_error *error);

#endif
