#include "host/generate/backend_choice.h"

#include "host/backend/choice.h"
#include "host/generate/request_span.h"
#include "host/generate/sub_batch.h"

/* A part of the work is the first sub-batch of a batch. */
typedef struct {
  const ktm_generator *generator;
  ktm_sub_batch_workspace workspace;
} batch_work;

static void plan_part(const ktm_generator *generator, uint64_t part, ktm_job *jobs) {
  ktm_plan_sub_batch(generator, (ktm_sub_batch){.batch = part}, generator->batch_events, jobs);
}

static void plan(const ktm_workload *work, uint64_t part, ktm_job *jobs) {
  plan_part(((const batch_work *)work->context)->generator, part, jobs);
}

static size_t span(const ktm_workload *work, const ktm_backend *backend) {
  return ktm_request_span(((const batch_work *)work->context)->generator, backend);
}

static ktm_status finish(const ktm_workload *work, const ktm_job *jobs,
                         const ktm_job_result *results, ktm_error *error) {
  batch_work *own = work->context;
  ktm_store_clear(&own->workspace.store);
  return ktm_finish_sub_batch(own->generator, (ktm_sub_batch){0}, jobs, results,
                              own->generator->batch_events, &own->workspace, error);
}

static ktm_backend_chooser chooser_of(ktm_generator *generator) {
  ktm_backend_chooser chooser = {.settings = &generator->settings->sampling,
                                 .model = generator->model,
                                 .monitor = &generator->monitor,
                                 .backend = &generator->backend};
  for (int c = 0; c < generator->model->channel_count; c++)
    if (generator->unweighting.channel[c].candidates_per_event > 0)
      chooser.open_channels |= 1U << c;
  return chooser;
}

/* The events of the unweighting, before any selection. */
static double hard_events_of_a_part(const ktm_generator *generator) {
  ktm_job jobs[KTM_MAX_CHANNELS];
  plan_part(generator, 0, jobs);
  double candidates = 1, candidates_per_event = 0;
  for (int c = 0; c < generator->model->channel_count; c++) {
    candidates += jobs[c].candidates;
    candidates_per_event += generator->unweighting.channel[c].candidates_per_event;
  }
  return candidates / candidates_per_event;
}

ktm_status ktm_generator_choose_backend(ktm_generator *generator, double events, int threads,
                                        int processes, ktm_error *error) {
  batch_work work = {.generator = generator};
  const double hard_events = hard_events_of_a_part(generator);
  const ktm_workload workload = {.model = generator->model,
                                 .parts = events / generator->selected_share / hard_events,
                                 .part_seconds =
                                     hard_events * ktm_seconds_per_event(&generator->unweighting),
                                 .part_size = ktm_sub_batches_size(generator, 1),
                                 .threads = threads,
                                 .processes = processes,
                                 .context = &work,
                                 .plan = plan,
                                 .span = span,
                                 .finish = finish};
  const ktm_backend_chooser chooser = chooser_of(generator);
  const ktm_status status = ktm_choose_backend(&chooser, &workload, error);
  ktm_sub_batch_workspace_free(&work.workspace);
  generator->info.backend = generator->backend->name;
  return status;
}

ktm_status ktm_generator_follow_backend(ktm_generator *generator, const char *name,
                                        const char *reason, ktm_error *error) {
  const ktm_backend_chooser chooser = chooser_of(generator);
  const ktm_status status = ktm_follow_backend(&chooser, name, reason, error);
  generator->info.backend = generator->backend->name;
  return status;
}

ktm_status ktm_generator_confirm_backend(ktm_generator *generator, ktm_error *error) {
  const ktm_backend_chooser chooser = chooser_of(generator);
  return ktm_confirm_backend(&chooser, error);
}
