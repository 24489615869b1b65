/* Finds a channel's largest weights at leading colour, among far more candidates than could have
 * the exact amplitude. */
#ifndef KTM_HOST_WARMUP_TAIL_SURVEY_H
#define KTM_HOST_WARMUP_TAIL_SURVEY_H

#include "host/base/buffer.h"
#include "host/warmup/training.h"

/* Appends ktm_sample_points whose ratio is 1. The channel has a chain plan. */
ktm_status ktm_survey_tail(ktm_channel_sampler *sampler, const ktm_model *model, int channel,
                           const ktm_channel_profile *profile, uint64_t candidates,
                           ktm_buffer *points, ktm_error *error);

#endif
