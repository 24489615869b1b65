/* Trains the sampler, measures the cross sections and fixes how each channel is unweighted. */
#ifndef KTM_HOST_WARMUP_WARM_UP_H
#define KTM_HOST_WARMUP_WARM_UP_H

#include "host/warmup/integration.h"

typedef struct {
  ktm_thresholds thresholds;
  double candidates_per_event; /* 0 for a channel without phase space */
  double share_of_events;
  double refinements_per_candidate, amplitudes_per_candidate; /* the latter are exact */
  double seconds_per_candidate; /* of the kernels, by the model's rough costs */
  double factor;                /* the scheme's, on top of the kernel's weight */
  double enhancement;           /* by multiplicity */
} ktm_channel_unweighting;

/* How to make events. An event weighs
 * unit_weight * (its weight / accept threshold) / enhancement. */
typedef struct {
  ktm_channel_unweighting channel[KTM_MAX_CHANNELS];
  double unit_weight;
  ktm_tally tally;
} ktm_unweighting;

/* Adapts the model's channels. It does not depend on the seed. */
ktm_status ktm_train_model(const ktm_settings *resolved, ktm_backend *backend, ktm_model *model,
                           const ktm_monitor *monitor, ktm_trained_channels *trained,
                           ktm_error *error);

/* Leaves the model as it is, and settles the weighting. */
ktm_status ktm_measure_model(const ktm_settings *resolved, ktm_backend *backend, ktm_model *model,
                             const ktm_trained_channels *trained, ktm_weighting *weighting,
                             const ktm_monitor *monitor, ktm_unweighting *unweighting,
                             ktm_error *error);

double ktm_seconds_per_event(const ktm_unweighting *unweighting);

/* Keeps the events with so many partons alone, and returns the share that they
 * had. If that is 0, nothing changes. */
double ktm_keep_multiplicity(ktm_unweighting *unweighting, const ktm_model *model, int partons);

#endif
