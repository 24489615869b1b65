#include "host/generate/sub_batch.h"

#include "host/warmup/job_tally.h"

#include <gsl/gsl_randist.h>

enum { SMALL_BATCH = 2048 };
/* Bounds the memory of a sub-batch when cuts keep little. */
static const double most_hard_events = 8192;

/* Some standard deviations above what is missing, so that a further sub-batch is rare. A batch of
 * dear events is small, and loses more to that surplus than to a second sub-batch. */
static double expected_hard_events(const ktm_generator *generator, size_t missing) {
  const bool starts_small_batch = missing == generator->batch_events && missing <= SMALL_BATCH;
  const double surplus = (starts_small_batch ? 0.5 : 2) * sqrt((double)missing) + 1;
  double events = ((double)missing + surplus) / generator->selected_share;
  events = fmin(events, most_hard_events);
  for (int c = 0; c < generator->model->channel_count; c++) {
    const double candidates = generator->unweighting.channel[c].candidates_per_event;
    if (candidates > 0) events = fmin(events, 0.5 * KTM_MAX_JOB_CANDIDATES / candidates);
  }
  return events;
}

ktm_queue_size ktm_sub_batches_size(const ktm_generator *generator, size_t sub_batches) {
  const double events = expected_hard_events(generator, generator->batch_events);
  return (ktm_queue_size){sub_batches * (size_t)generator->model->channel_count,
                          sub_batches * (size_t)(events + 8 * sqrt(events) + 16)};
}

void ktm_plan_sub_batch(const ktm_generator *generator, ktm_sub_batch sub_batch, size_t missing,
                        ktm_job *jobs) {
  const ktm_sampling_settings *settings = &generator->settings->sampling;
  const double events = expected_hard_events(generator, missing);
  ktm_host_random random = {
      .stream = ktm_sub_batch_stream(generator, KTM_PURPOSE_BATCH_PLAN, sub_batch, 0),
      .item = KTM_ITEM_COUNTS};
  const gsl_rng rng = ktm_as_gsl_rng(&random);
  for (int c = 0; c < generator->model->channel_count; c++) {
    const ktm_channel_unweighting *channel = &generator->unweighting.channel[c];
    const double mean = events * channel->candidates_per_event;
    jobs[c] = (ktm_job){.stream = ktm_sub_batch_stream(generator, KTM_PURPOSE_EVENTS, sub_batch, c),
                        .screen_threshold = ktm_constant_of(channel->thresholds.screen),
                        .refine_threshold = channel->thresholds.refine,
                        .accept_threshold = settings->weighted ? 0 : channel->thresholds.accept,
                        .candidates = mean > 0 ? gsl_ran_poisson(&rng, mean) : 0,
                        .channel = (uint8_t)c,
                        .single = settings->precision == KTM_PRECISION_MIXED};
  }
}

/* Tallies the jobs, and lists their events in random order (Fisher and Yates, inside out). */
static ktm_status gather_events(const ktm_generator *generator, const ktm_job *jobs,
                                const ktm_job_result *results, ktm_host_random *random,
                                ktm_sub_batch_workspace *workspace, size_t *count,
                                ktm_error *error) {
  size_t total = 0;
  for (int c = 0; c < generator->model->channel_count; c++)
    total += results[c].sums.accepted;
  ktm_accepted_event *order = ktm_buffer_reserve(&workspace->order, total * sizeof *order);
  if (!order) return ktm_out_of_memory(error);
  *count = 0;
  for (int c = 0; c < generator->model->channel_count; c++) {
    /* With a selection, the events that pass it make up the cross section. */
    const double factor = generator->selects ? 0 : generator->unweighting.channel[c].factor;
    KTM_TRY(ktm_tally_job(&workspace->tally.channel[c], generator->model->channel[c].partons,
                          &jobs[c], &results[c].sums, factor, error));
    for (uint32_t i = 0; i < results[c].sums.accepted; i++) {
      const size_t place = (ktm_random_word(random) * (uint64_t)(*count + 1)) >> 32;
      order[*count] = (ktm_accepted_event){0};
      order[(*count)++] = order[place];
      order[place] = (ktm_accepted_event){.event = &results[c].events[i], .channel = c};
    }
  }
  return KTM_OK;
}

ktm_status ktm_finish_sub_batch(const ktm_generator *generator, ktm_sub_batch sub_batch,
                                const ktm_job *jobs, const ktm_job_result *results, size_t wanted,
                                ktm_sub_batch_workspace *workspace, ktm_error *error) {
  ktm_host_random random = {
      .stream = ktm_sub_batch_stream(generator, KTM_PURPOSE_BATCH_PLAN, sub_batch, 0),
      .item = KTM_ITEM_ORDER};
  size_t count;
  KTM_TRY(gather_events(generator, jobs, results, &random, workspace, &count, error));
  if (!generator->selects && count > wanted - workspace->store.count)
    count = wanted - workspace->store.count;
  return ktm_finish_events(generator, sub_batch, count, wanted, &random, workspace, error);
}

ktm_status ktm_run_sub_batch(const ktm_generator *generator, ktm_sub_batch sub_batch,
                             ktm_queue *queue, size_t missing, size_t wanted,
                             ktm_sub_batch_workspace *workspace, ktm_error *error) {
  if (ktm_should_stop(&generator->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  const ktm_backend_methods *backend = generator->backend->methods;
  ktm_job jobs[KTM_MAX_CHANNELS];
  const ktm_job_result *results;
  ktm_plan_sub_batch(generator, sub_batch, missing, jobs);
  KTM_TRY(backend->submit(queue, jobs, (size_t)generator->model->channel_count, error));
  KTM_TRY(backend->collect(queue, &results, error));
  return ktm_finish_sub_batch(generator, sub_batch, jobs, results, wanted, workspace, error);
}

void ktm_sub_batch_workspace_free(ktm_sub_batch_workspace *workspace) {
  ktm_attempt_workspace_free(&workspace->attempts);
  ktm_buffer_free(&workspace->order);
  ktm_store_free(&workspace->store);
}
