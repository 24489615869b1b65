/* Adapts the sampling tables to the estimate of the screen. It needs no amplitude. */
#ifndef KTM_HOST_WARMUP_TRAINING_H
#define KTM_HOST_WARMUP_TRAINING_H

#include "host/warmup/channel_sampler.h"

/* What training learnt of a channel's estimate. */
typedef struct {
  double mean;      /* pb; 0 when no candidate passed the cut */
  double threshold; /* a good screen threshold for integrating: the weighted mean */
  double survival;  /* the share of candidates that survive it */
  double variance;  /* of one candidate's weight after that screen, over mean^2 */
} ktm_channel_profile;

/* Effort goes where the events of the run will be: `importance` is, for each channel, how many
 * events one pb of it is worth, up to a common factor. NULL makes all channels equally important.
 */
ktm_status ktm_train(ktm_channel_sampler *sampler, ktm_model *model, const double *importance,
                     ktm_channel_profile *profiles, ktm_error *error);

/* Goes on from trained tables after the enhancement has changed. `profiles` are those of the last
 * training, and are measured anew; an empty channel stays so. */
ktm_status ktm_retrain(ktm_channel_sampler *sampler, ktm_model *model, const double *importance,
                       ktm_channel_profile *profiles, ktm_error *error);

#endif
