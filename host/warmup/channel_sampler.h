/* Runs many candidates of one channel for the warm-up or for xsec, on several threads, and hands
 * back the results in an order that does not depend on them. */
#ifndef KTM_HOST_WARMUP_CHANNEL_SAMPLER_H
#define KTM_HOST_WARMUP_CHANNEL_SAMPLER_H

#include "host/backend/trial.h"

typedef struct ktm_channel_sampler ktm_channel_sampler;

/* Called on the thread of ktm_channel_sampler_run. */
typedef ktm_status ktm_job_reader(void *context, const ktm_job *job, const ktm_job_result *result,
                                  ktm_error *error);

typedef struct {
  int channel;
  uint64_t candidates;
  double screen_threshold;
  double survival; /* roughly the share of candidates that survive the screen */
  /* Training stops at the screen, and does not depend on the seed: every seed gets the same
   * sampler. Integration gives weighted events. */
  bool training;
  bool screen_only; /* stops there too, but with the seed */
  bool single;      /* screen in single precision */
  ktm_job_reader *read;
  void *context;
} ktm_sampling_request;

/* Integration refines wherever a channel has a chain plan. For a screen with this `survival`:
 * roughly the share of candidates that get the exact amplitude, and the seconds that a candidate
 * takes. */
double ktm_amplitude_share(const ktm_model *model, int channel, double survival);
double ktm_integration_cost(const ktm_model *model, int channel, double survival);

/* That of the request's jobs. */
double ktm_refine_threshold_of(const ktm_model *model, const ktm_sampling_request *request);

/* For a trial of the back ends: jobs like the request's, for so many counted seconds of a core. */
ktm_workload ktm_integration_workload(const ktm_model *model, ktm_sampling_request *request,
                                      double seconds, int threads);

ktm_status ktm_channel_sampler_alloc(ktm_backend *backend, const ktm_model *model, uint64_t seed,
                                     int threads, const ktm_monitor *monitor,
                                     ktm_channel_sampler **sampler, ktm_error *error);
void ktm_channel_sampler_free(ktm_channel_sampler *sampler);

/* Each call draws candidates that no earlier one drew. */
ktm_status ktm_channel_sampler_run(ktm_channel_sampler *sampler,
                                   const ktm_sampling_request *request, ktm_error *error);

/* The model's channels have changed. */
ktm_status ktm_channel_sampler_refresh(ktm_channel_sampler *sampler, ktm_error *error);

#endif
