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
  double seconds_per_candidate; /* of the kernels, by the model's rough costs */
  double factor;                /* the scheme's, on top of the kernel's weight */
  double enhancement;           /* by multiplicity */
} ktm_channel_recipe;

/* How to make events. An event weighs
 * unit_weight * (its weight / accept threshold) / enhancement. */
typedef struct {
  ktm_channel_recipe channel[KTM_MAX_CHANNELS];
  double unit_weight;
  ktm_tally tally;
} ktm_recipe;

/* Also settles the weighting. */
ktm_status ktm_warm_up(const ktm_settings *resolved, ktm_backend *backend, ktm_model *model,
                       ktm_weighting *weighting, const ktm_monitor *monitor, ktm_recipe *recipe,
                       ktm_error *error);

double ktm_seconds_per_event(const ktm_recipe *recipe);

/* Makes it a recipe for events with so many partons alone, and returns the share that they had. If
 * that is 0, nothing changes. */
double ktm_keep_multiplicity(ktm_recipe *recipe, const ktm_model *model, int partons);

#endif
