#include "host/warmup/tail_survey.h"

#include "host/base/error.h"
#include "host/warmup/job_tally.h"
#include "host/warmup/thresholds.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum { GROUP = 256 };
/* The roulette thins out the ordinary weights to about this many. */
static const double wanted_points = 20000;

typedef struct {
  const ktm_model *model;
  double refine_threshold;
  void *scratch;
  ktm_buffer *points;
} survey;

static ktm_status read_survivors(void *context, const ktm_job *screened,
                                 const ktm_job_result *result, ktm_error *error) {
  const survey *self = context;
  ktm_job job = *screened;
  job.refine_threshold = self->refine_threshold;
  for (uint32_t done = 0; done < result->sums.survivors; done += GROUP) {
    const uint32_t count = MIN(result->sums.survivors - done, GROUP);
    ktm_survivor group[GROUP];
    ktm_job_sums sums = {0};
    memcpy(group, result->survivors + done, count * sizeof *group);
    const uint32_t kept = ktm_model_loops(self->model)
                              ->refine(ktm_model_channel(self->model, job.channel),
                                       self->model->chain_plan[job.channel], &job, group, count,
                                       self->scratch, &sums);
    for (const ktm_survivor *survivor = group; survivor < group + kept; survivor++) {
      KTM_TRY(ktm_check_weight(survivor->estimate * survivor->correction,
                               self->model->channel[job.channel].partons, error));
      const ktm_sample_point point = {.estimate = survivor->estimate,
                                      .correction = survivor->correction,
                                      .ratio = 1,
                                      .count = 1 / survivor->chance};
      ktm_buffer_append(self->points, &point, sizeof point);
    }
  }
  return self->points->failed ? ktm_out_of_memory(error) : KTM_OK;
}

ktm_status ktm_survey_tail(ktm_channel_sampler *sampler, const ktm_model *model, int channel,
                           const ktm_channel_profile *profile, uint64_t candidates,
                           ktm_buffer *points, ktm_error *error) {
  const double survivors = (double)candidates * profile->survival;
  survey self = {.model = model,
                 .refine_threshold = profile->threshold * survivors / wanted_points / 2,
                 .scratch =
                     aligned_alloc(KTM_LANE_ALIGNMENT,
                                   KTM_LANE_ALIGNMENT * model->chain_plan[channel]->scratch_reals),
                 .points = points};
  if (!self.scratch) return ktm_out_of_memory(error);
  const ktm_sampling_request request = {.channel = channel,
                                        .candidates = candidates,
                                        .screen_threshold = profile->threshold,
                                        .survival = profile->survival,
                                        .screen_only = true,
                                        .read = read_survivors,
                                        .context = &self};
  const ktm_status status = ktm_channel_sampler_run(sampler, &request, error);
  free(self.scratch);
  return status;
}
