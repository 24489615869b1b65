#include "host/run/survey.h"

#include "host/base/error.h"

#include <pthread.h>
#include <stdlib.h>

enum { JOB_SURVIVORS = 2048, JOBS_PER_SPAN = 2 };
static const double job_seconds = 2e-3;

/* One thread's share of a wave of jobs. */
typedef struct {
  const ktm_backend_methods *methods;
  ktm_queue *queue;
  ktm_job *jobs;
  size_t count;
  const ktm_job_result *results;
  ktm_status status;
  ktm_error error;
  pthread_t thread;
  bool has_thread;
} portion;

struct ktm_survey {
  ktm_backend *backend;
  const ktm_model *model;
  const ktm_monitor *monitor;
  uint64_t seed;
  uint64_t jobs_done[2][KTM_MAX_CHANNELS]; /* by ktm_survey_request.training */
  size_t portion_jobs;
  int threads;
  portion portions[];
};

static ktm_status open_portion(ktm_survey *survey, int index, ktm_error *error) {
  portion *part = &survey->portions[index];
  part->methods = survey->backend->methods;
  part->jobs = calloc(survey->portion_jobs, sizeof *part->jobs);
  if (!part->jobs) return ktm_out_of_memory(error);
  ktm_queue_size size = {survey->portion_jobs, survey->portion_jobs * JOB_SURVIVORS};
  return part->methods->queue_alloc(survey->backend, index, size, &part->queue, error);
}

ktm_status ktm_survey_alloc(ktm_backend *backend, const ktm_model *model, uint64_t seed,
                            int threads, const ktm_monitor *monitor, ktm_survey **made,
                            ktm_error *error) {
  ktm_survey *survey = calloc(1, sizeof *survey + (size_t)threads * sizeof(portion));
  if (!survey) return ktm_out_of_memory(error);
  survey->backend = backend;
  survey->model = model;
  survey->monitor = monitor;
  survey->seed = seed;
  survey->portion_jobs = JOBS_PER_SPAN * backend->span;
  survey->threads = threads;
  for (int t = 0; t < threads; t++) {
    ktm_status status = open_portion(survey, t, error);
    if (status != KTM_OK) {
      ktm_survey_free(survey);
      return status;
    }
  }
  *made = survey;
  return KTM_OK;
}

void ktm_survey_free(ktm_survey *survey) {
  if (!survey) return;
  for (portion *part = survey->portions; part < survey->portions + survey->threads; part++) {
    if (part->queue) part->methods->queue_free(part->queue);
    free(part->jobs);
  }
  free(survey);
}

ktm_status ktm_survey_refresh(ktm_survey *survey, ktm_error *error) {
  return survey->backend->methods->refresh(survey->backend, error);
}

static void *run_portion(void *argument) {
  portion *part = argument;
  part->status = part->methods->submit(part->queue, part->jobs, part->count, &part->error);
  if (part->status == KTM_OK)
    part->status = part->methods->collect(part->queue, &part->results, &part->error);
  return NULL;
}

static ktm_status run_wave(ktm_survey *survey, int used, const ktm_survey_request *request,
                           ktm_error *error) {
  portion *const first = survey->portions, *const end = first + used;
  for (portion *part = first + 1; part < end; part++)
    part->has_thread = pthread_create(&part->thread, NULL, run_portion, part) == 0;
  for (portion *part = first; part < end; part++) {
    if (part->has_thread)
      pthread_join(part->thread, NULL);
    else
      run_portion(part);
  }
  for (const portion *part = first; part < end; part++) {
    if (part->status != KTM_OK) return ktm_fail(error, part->status, "%s", part->error.message);
    for (size_t j = 0; j < part->count; j++)
      KTM_TRY(request->read(request->context, &part->jobs[j], &part->results[j], error));
  }
  return KTM_OK;
}

static uint64_t job_size(const ktm_survey *survey, const ktm_survey_request *request) {
  const double survival = fmax(request->survival, 1e-4);
  double cost = ktm_candidate_cost(survey->model, request->channel);
  if (!request->training) cost += survival * ktm_survivor_cost(survey->model, request->channel);
  /* Enough survivors to fill the lanes, however dear they are. A power of two, so that rounding on
   * another processor does not change it. */
  double size = fmin(fmax(job_seconds / cost, 32 / survival), JOB_SURVIVORS / survival);
  return (uint64_t)1 << (int)log2(size * 1.001);
}

ktm_status ktm_survey_run(ktm_survey *survey, const ktm_survey_request *request, ktm_error *error) {
  const uint64_t size = job_size(survey, request);
  uint64_t *jobs_done = &survey->jobs_done[request->training][request->channel];
  for (uint64_t left = request->candidates; left > 0;) {
    if (ktm_should_stop(survey->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
    int used = 0;
    for (; used < survey->threads && left > 0; used++) {
      portion *part = &survey->portions[used];
      for (part->count = 0; part->count < survey->portion_jobs && left > 0; part->count++) {
        part->jobs[part->count] =
            (ktm_job){.stream = ktm_stream_of(request->training ? 0 : survey->seed,
                                              request->training ? KTM_PURPOSE_TRAINING
                                                                : KTM_PURPOSE_INTEGRATION,
                                              (*jobs_done)++, 0, (unsigned)request->channel),
                      .screen_threshold = ktm_constant_of(request->screen_threshold),
                      .candidates = (uint32_t)(left < size ? left : size),
                      .channel = (uint8_t)request->channel,
                      .screen_only = request->training,
                      .single = request->single};
        left -= part->jobs[part->count].candidates;
      }
    }
    KTM_TRY(run_wave(survey, used, request, error));
  }
  return KTM_OK;
}
