/* Times each stage on the candidates and events of one multiplicity, with the whole run's tables
 * and thresholds. */
#include "host/analysis/histogram_sink.h"
#include "host/base/clock.h"
#include "host/base/error.h"
#include "host/generate/sub_batch.h"
#include "host/io/compress.h"
#include "host/io/format.h"

#include <stdlib.h>
#include <sys/param.h>

enum { FIRST_SUB_BATCH_EVENTS = 8, MOST_SUB_BATCH_EVENTS = 2048, KERNEL_ITEMS = 1 << 16 };
static const double stage_seconds = 0.03, sub_batches_seconds = 0.2;

typedef struct {
  ktm_generator generator; /* a shallow copy, whose unweighting holds one multiplicity */
  int partons;
  ktm_queue *queue;
  ktm_sub_batch_workspace workspace;
  /* The last sub-batch. */
  ktm_job jobs[KTM_MAX_CHANNELS];
  const ktm_job_result *results;
  const ktm_event *events;

  void *amplitude_scratch;
  ktm_sink *histograms;
  ktm_sample sample;
  ktm_compressor compressor;
  ktm_buffer text, output;
} fixture;

/* Does some work of a stage, and adds the number of its items. */
typedef ktm_status stage_step(fixture *self, ktm_stage stage, double *items, ktm_error *error);

static ktm_status screen_step(fixture *self, ktm_stage stage, double *items, ktm_error *error) {
  (void)error;
  const ktm_model *model = self->generator.model;
  if (stage == KTM_STAGE_CLUSTERING && self->partons == model->process->born_partons) return KTM_OK;
  double reaching[KTM_MAX_CHANNELS] = {0}, total = 0;
  for (int c = 0; c < model->channel_count; c++) {
    const ktm_channel_tally *tally = &self->workspace.tally.channel[c];
    total += reaching[c] =
        (double)(stage == KTM_STAGE_SAMPLING ? tally->candidates : tally->passed_cut);
  }
  for (int c = 0; c < model->channel_count; c++)
    *items += ktm_model_loops(model)->by_precision[self->jobs[c].single]->stage(
        ktm_model_channel(model, c), self->jobs[c].stream, stage,
        (uint32_t)(KERNEL_ITEMS * reaching[c] / total));
  return KTM_OK;
}

/* The sub-batch's accepted candidates stand in for its survivors. */
static ktm_status amplitude_step(fixture *self, ktm_stage stage, double *items, ktm_error *error) {
  (void)stage, (void)error;
  const ktm_model *model = self->generator.model;
  for (int c = 0; c < model->channel_count; c++) {
    const ktm_job_result *result = &self->results[c];
    for (uint32_t first = 0; first < result->sums.accepted; first += KTM_SHOWER_GROUP) {
      const uint32_t count = MIN(result->sums.accepted - first, KTM_SHOWER_GROUP);
      ktm_survivor survivors[KTM_SHOWER_GROUP];
      ktm_hard_event events[KTM_SHOWER_GROUP];
      ktm_job_sums sums = {0};
      for (uint32_t i = 0; i < count; i++)
        survivors[i] =
            (ktm_survivor){.chance = 1, .candidate = result->events[first + i].candidate};
      ktm_model_loops(model)->accept(ktm_model_channel(model, c), model->plan[c], &self->jobs[c],
                                     survivors, count, self->amplitude_scratch, events, &sums);
      *items += count;
    }
  }
  return KTM_OK;
}

static ktm_status shower_step(fixture *self, ktm_stage stage, double *items, ktm_error *error) {
  (void)stage;
  const ktm_generator *generator = &self->generator;
  if (generator->settings->shower.off) return KTM_OK;
  for (int c = 0; c < generator->model->channel_count; c++) {
    const ktm_job_result *result = &self->results[c];
    for (uint32_t first = 0; first < result->sums.accepted; first += KTM_SHOWER_GROUP) {
      const uint32_t count = MIN(result->sums.accepted - first, KTM_SHOWER_GROUP);
      const ktm_hard_event *hard[KTM_SHOWER_GROUP];
      ktm_showered showered[KTM_SHOWER_GROUP];
      for (uint32_t i = 0; i < count; i++)
        hard[i] = &result->events[first + i];
      KTM_TRY(ktm_shower_events(generator->shower, self->workspace.attempts.shower, hard, count,
                                self->jobs[c].stream, (uint32_t)*items, showered, NULL, error));
      *items += count;
    }
  }
  return KTM_OK;
}

/* Compression reads the text that formatting has left. */
static ktm_status sink_step(fixture *self, ktm_stage stage, double *items, ktm_error *error) {
  const size_t count = self->workspace.store.count;
  *items += (double)count;
  self->output.size = 0;
  if (stage == KTM_STAGE_ANALYSIS)
    return self->histograms->methods->prepare(self->histograms, self->events, count, NULL,
                                              &self->output, error);
  if (stage == KTM_STAGE_FORMATTING) {
    self->text.size = 0;
    ktm_lhe_format.events(&(ktm_format_context){.sample = &self->sample}, self->events, count,
                          &self->text);
  } else {
    ktm_compress(&self->compressor, KTM_GZIP, &self->text, &self->output);
  }
  return self->text.failed || self->output.failed ? ktm_out_of_memory(error) : KTM_OK;
}

static const struct {
  const char *name;
  stage_step *step;
} stages[KTM_STAGES] = {{"sampling", screen_step}, {"clustering", screen_step},
                        {"weights", screen_step},  {"amplitudes", amplitude_step},
                        {"shower", shower_step},   {"analysis", sink_step},
                        {"formatting", sink_step}, {"compression", sink_step}};

const char *ktm_stage_name(ktm_stage stage) {
  return (unsigned)stage < KTM_STAGES ? stages[stage].name : NULL;
}

static ktm_status time_stage(fixture *self, ktm_stage stage, double *rate, ktm_error *error) {
  const double start = ktm_seconds();
  double items = 0, seconds;
  do {
    KTM_TRY(stages[stage].step(self, stage, &items, error));
    seconds = ktm_seconds() - start;
  } while (items > 0 && seconds < stage_seconds);
  *rate = items > 0 ? items / seconds : NAN;
  return KTM_OK;
}

static ktm_status make_sub_batch(fixture *self, ktm_sub_batch sub_batch, size_t events,
                                 ktm_error *error) {
  const ktm_generator *generator = &self->generator;
  if (ktm_should_stop(&generator->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  const ktm_backend_methods *backend = generator->backend->methods;
  ktm_store_clear(&self->workspace.store);
  ktm_plan_sub_batch(generator, sub_batch, events, self->jobs);
  KTM_TRY(backend->submit(self->queue, self->jobs, (size_t)generator->model->channel_count, error));
  KTM_TRY(backend->collect(self->queue, &self->results, error));
  KTM_TRY(ktm_finish_sub_batch(generator, sub_batch, self->jobs, self->results, SIZE_MAX,
                               &self->workspace, error));
  self->events = ktm_store_seal(&self->workspace.store, 0, generator->alpha_s);
  ktm_tally_events(&self->workspace.tally, self->events, self->workspace.store.count);
  return KTM_OK;
}

/* Sub-batches grow, so that dear events take no longer than cheap ones. */
static ktm_status time_sub_batch(fixture *self, ktm_multiplicity_speed *speed, ktm_error *error) {
  self->workspace.tally = (ktm_tally){0};
  const double start = ktm_seconds();
  double seconds = 0;
  size_t events = FIRST_SUB_BATCH_EVENTS;
  for (uint64_t batch = 0; seconds < sub_batches_seconds; batch++) {
    KTM_TRY(make_sub_batch(self, (ktm_sub_batch){.batch = batch}, events, error));
    events = MIN(2 * events, MOST_SUB_BATCH_EVENTS);
    seconds = ktm_seconds() - start;
  }
  const ktm_tally *tally = &self->workspace.tally;
  ktm_channel_tally sum = {0};
  for (int c = 0; c < self->generator.model->channel_count; c++)
    ktm_channel_tally_add(&sum, &tally->channel[c]);
  speed->passed_cut = (double)sum.passed_cut / (double)sum.candidates;
  speed->passed_screen = (double)sum.amplitude_calls / (double)sum.passed_cut;
  speed->accepted = (double)sum.accepted / (double)sum.amplitude_calls;
  speed->events_per_second = (double)tally->events / seconds;
  speed->particles_per_event = (double)tally->particles / (double)tally->events;
  return KTM_OK;
}

/* Returns the multiplicity's share of the run's events. */
static double keep_multiplicity(const ktm_generator *whole, int partons, ktm_generator *part) {
  *part = *whole;
  part->selects = false;
  part->selected_share = 1;
  return ktm_keep_multiplicity(&part->unweighting, whole->model, partons);
}

static ktm_status time_multiplicities(fixture *self, const ktm_generator *whole,
                                      ktm_stage_speeds *speeds, ktm_error *error) {
  const ktm_sampling_settings *settings = &whole->settings->sampling;
  speeds->isa = ktm_isa_name(whole->model->isa);
  speeds->precision = ktm_precision_name(settings->precision);
  for (int partons = settings->min_partons; partons <= settings->max_partons; partons++) {
    ktm_multiplicity_speed *speed = &speeds->by_partons[speeds->count];
    speed->partons = self->partons = partons;
    speed->share_of_events = keep_multiplicity(whole, partons, &self->generator);
    if (speed->share_of_events == 0) continue;
    KTM_TRY(time_sub_batch(self, speed, error));
    for (ktm_stage stage = 0; stage < KTM_STAGES; stage++)
      if (self->workspace.store.count == 0)
        speed->items_per_second[stage] = NAN;
      else
        KTM_TRY(time_stage(self, stage, &speed->items_per_second[stage], error));
    speeds->count++;
  }
  return KTM_OK;
}

static ktm_status open_fixture(fixture *self, const ktm_generator *whole, ktm_error *error) {
  self->amplitude_scratch =
      aligned_alloc(KTM_LANE_ALIGNMENT, KTM_LANE_ALIGNMENT * ktm_model_scratch_reals(whole->model));
  if (!self->amplitude_scratch) return ktm_out_of_memory(error);
  KTM_TRY(ktm_sample_copy(&whole->info, &self->sample, error));
  KTM_TRY(ktm_histogram_sink_alloc(NULL, &whole->info, KTM_REPLACE_NOTHING, NULL, 0,
                                   &self->histograms, error));
  return whole->backend->methods->queue_alloc(whole->backend, 0, ktm_sub_batches_size(whole, 1),
                                              &self->queue, error);
}

static ktm_status time_generator(const ktm_generator *whole, ktm_stage_speeds *speeds,
                                 ktm_error *error) {
  fixture self = {0};
  ktm_status status = open_fixture(&self, whole, error);
  if (status == KTM_OK) status = time_multiplicities(&self, whole, speeds, error);
  whole->backend->methods->queue_free(self.queue);
  if (self.histograms) self.histograms->methods->free(self.histograms);
  ktm_sub_batch_workspace_free(&self.workspace);
  ktm_sample_free(&self.sample);
  ktm_compressor_free(&self.compressor);
  ktm_buffer_free(&self.text);
  ktm_buffer_free(&self.output);
  free(self.amplitude_scratch);
  return status;
}

ktm_status ktm_time_stages(const ktm_settings *settings, const ktm_monitor *monitor,
                           ktm_stage_speeds *speeds, ktm_error *error) {
  *speeds = (ktm_stage_speeds){0};
  ktm_settings *on_cpu;
  KTM_TRY(ktm_settings_copy(settings, &on_cpu, error));
  ktm_generator *generator = NULL;
  ktm_status status = ktm_settings_set(on_cpu, "backend", "cpu", error);
  if (status == KTM_OK)
    status = ktm_generator_alloc_for(on_cpu, KTM_COMMAND_BENCH, monitor, &generator, error);
  if (status == KTM_OK) status = time_generator(generator, speeds, error);
  ktm_generator_free(generator);
  ktm_settings_free(on_cpu);
  return status;
}
