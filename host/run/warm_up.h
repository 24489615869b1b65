/* Trains the sampler, measures the cross sections and fixes how each channel is unweighted. */
#ifndef KTM_HOST_RUN_WARM_UP_H
#define KTM_HOST_RUN_WARM_UP_H

#include "host/backend/backend.h"
#include "host/model/weighting.h"
#include "host/run/tally.h"
#include "host/run/thresholds.h"

typedef struct {
  ktm_thresholds thresholds;
  double candidates_per_event; /* 0 for a channel without phase space */
  double share_of_events;
  double factor;      /* the scheme's, on top of the kernel's weight */
  double enhancement; /* by multiplicity */
} ktm_channel_recipe;

/* How to make events. An event weighs
 * unit_weight * (its weight / accept threshold) / enhancement. */
typedef struct {
  ktm_channel_recipe channel[KTM_MAX_CHANNELS];
  double unit_weight;
  double seconds_per_event; /* of the kernels, by the model's rough costs */
  ktm_tally tally;
} ktm_recipe;

/* Also settles the weighting. */
ktm_status ktm_warm_up(const ktm_settings *resolved, ktm_backend *backend, ktm_model *model,
                       ktm_weighting *weighting, const ktm_monitor *monitor, ktm_recipe *recipe,
                       ktm_error *error);

#endif
