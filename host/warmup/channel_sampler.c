#include "host/warmup/channel_sampler.h"

#include "host/backend/feeder.h"
#include "host/base/error.h"

#include <stdlib.h>

enum { JOB_SURVIVORS = 2048, JOBS_PER_SPAN = 2 };
static const double job_seconds = 2e-3;
/* Of a survivor's estimate, by the leading-colour amplitude. */
static const double usual_correction = 0.7;

struct ktm_channel_sampler {
  ktm_backend *backend;
  const ktm_model *model;
  const ktm_monitor *monitor;
  uint64_t seed;
  uint64_t jobs_done[2][KTM_MAX_CHANNELS]; /* by ktm_sampling_request.training */
  size_t portion_jobs;
  int threads;
  ktm_feeder portions[]; /* each thread's share of a wave of jobs */
};

ktm_status ktm_channel_sampler_alloc(ktm_backend *backend, const ktm_model *model, uint64_t seed,
                                     int threads, const ktm_monitor *monitor,
                                     ktm_channel_sampler **made, ktm_error *error) {
  ktm_channel_sampler *sampler = calloc(1, sizeof *sampler + (size_t)threads * sizeof(ktm_feeder));
  if (!sampler) return ktm_out_of_memory(error);
  sampler->backend = backend;
  sampler->model = model;
  sampler->monitor = monitor;
  sampler->seed = seed;
  sampler->portion_jobs = JOBS_PER_SPAN * backend->span;
  sampler->threads = threads;
  const ktm_queue_size size = {sampler->portion_jobs, sampler->portion_jobs * JOB_SURVIVORS};
  for (int t = 0; t < threads; t++) {
    ktm_status status = ktm_feeder_open(&sampler->portions[t], backend, t, size, error);
    if (status != KTM_OK) {
      ktm_channel_sampler_free(sampler);
      return status;
    }
  }
  *made = sampler;
  return KTM_OK;
}

void ktm_channel_sampler_free(ktm_channel_sampler *sampler) {
  if (!sampler) return;
  for (int t = 0; t < sampler->threads; t++)
    ktm_feeder_close(&sampler->portions[t]);
  free(sampler);
}

ktm_status ktm_channel_sampler_refresh(ktm_channel_sampler *sampler, ktm_error *error) {
  return sampler->backend->methods->refresh(sampler->backend, error);
}

static ktm_status run_wave(ktm_channel_sampler *sampler, int used,
                           const ktm_sampling_request *request, ktm_error *error) {
  KTM_TRY(ktm_feed_together(sampler->portions, used, error));
  for (const ktm_feeder *part = sampler->portions; part < sampler->portions + used; part++)
    for (size_t j = 0; j < part->count; j++)
      KTM_TRY(request->read(request->context, &part->jobs[j], &part->results[j], error));
  return KTM_OK;
}

/* The mean weight of a survivor over the refinement's threshold. The variance for a given time is
 * least near the root of the ratio of the costs before and after the roulette. */
static double refinement_chance(const ktm_model *model, int channel, double survival) {
  const double before =
      ktm_candidate_cost(model, channel) / survival + ktm_refinement_cost(model, channel);
  return sqrt(before / ktm_survivor_cost(model, channel));
}

double ktm_amplitude_share(const ktm_model *model, int channel, double survival) {
  if (!model->chain_plan[channel] || survival == 0) return survival;
  return survival * fmin(1, refinement_chance(model, channel, survival));
}

double ktm_integration_cost(const ktm_model *model, int channel, double survival) {
  return ktm_candidate_cost(model, channel) + survival * ktm_refinement_cost(model, channel) +
         ktm_amplitude_share(model, channel, survival) * ktm_survivor_cost(model, channel);
}

static bool stops_at_screen(const ktm_sampling_request *request) {
  return request->training || request->screen_only;
}

double ktm_refine_threshold_of(const ktm_model *model, const ktm_sampling_request *request) {
  if (stops_at_screen(request) || !model->chain_plan[request->channel]) return 0;
  return usual_correction * request->screen_threshold /
         refinement_chance(model, request->channel, request->survival);
}

static uint64_t job_size(const ktm_model *model, const ktm_sampling_request *request) {
  const int c = request->channel;
  const double survival = fmax(request->survival, 1e-4);
  const double cost = stops_at_screen(request) ? ktm_candidate_cost(model, c)
                                               : ktm_integration_cost(model, c, survival);
  const double share =
      stops_at_screen(request) ? survival : ktm_amplitude_share(model, c, survival);
  /* Enough amplitudes to fill the lanes, however dear they are. A power of two, so that rounding on
   * another processor does not change it. */
  double size = fmin(fmax(job_seconds / cost, 32 / share), JOB_SURVIVORS / survival);
  return (uint64_t)1 << (int)log2(size * 1.001);
}

static ktm_job job_of(const ktm_model *model, const ktm_sampling_request *request, uint64_t seed,
                      uint64_t index, uint64_t candidates) {
  const ktm_purpose purpose = request->training ? KTM_PURPOSE_TRAINING : KTM_PURPOSE_INTEGRATION;
  return (ktm_job){.stream = ktm_stream_of(request->training ? 0 : seed, purpose, index, 0,
                                           (unsigned)request->channel),
                   .screen_threshold = ktm_constant_of(request->screen_threshold),
                   .refine_threshold = ktm_refine_threshold_of(model, request),
                   .candidates = (uint32_t)candidates,
                   .channel = (uint8_t)request->channel,
                   .screen_only = stops_at_screen(request),
                   .single = request->single};
}

static void plan_trial(const ktm_workload *work, uint64_t part, ktm_job *jobs) {
  jobs[0] = job_of(work->model, work->context, 0, part, job_size(work->model, work->context));
}

static size_t trial_span(const ktm_workload *work, const ktm_backend *backend) {
  (void)work;
  return JOBS_PER_SPAN * backend->span;
}

ktm_workload ktm_integration_workload(const ktm_model *model, ktm_sampling_request *request,
                                      double seconds, int threads) {
  const double part_seconds = (double)job_size(model, request) *
                              ktm_integration_cost(model, request->channel, request->survival);
  return (ktm_workload){.model = model,
                        .parts = seconds / part_seconds,
                        .part_seconds = part_seconds,
                        .part_size = {1, JOB_SURVIVORS},
                        .threads = threads,
                        .processes = 1,
                        .context = request,
                        .plan = plan_trial,
                        .span = trial_span};
}

ktm_status ktm_channel_sampler_run(ktm_channel_sampler *sampler,
                                   const ktm_sampling_request *request, ktm_error *error) {
  KTM_ASSERT(request->channel >= 0 && request->channel < sampler->model->channel_count);
  const uint64_t size = job_size(sampler->model, request);
  uint64_t *jobs_done = &sampler->jobs_done[request->training][request->channel];
  for (uint64_t left = request->candidates; left > 0;) {
    if (ktm_should_stop(sampler->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
    int used = 0;
    for (; used < sampler->threads && left > 0; used++) {
      ktm_feeder *part = &sampler->portions[used];
      for (part->count = 0; part->count < sampler->portion_jobs && left > 0; part->count++) {
        part->jobs[part->count] = job_of(sampler->model, request, sampler->seed, (*jobs_done)++,
                                         left < size ? left : size);
        left -= part->jobs[part->count].candidates;
      }
    }
    KTM_TRY(run_wave(sampler, used, request, error));
  }
  return KTM_OK;
}
