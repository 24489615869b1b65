#include "ktmerge/run.h"

#include "host/base/clock.h"
#include "host/base/cores.h"
#include "host/base/error.h"
#include "host/commands/run_details.h"
#include "host/generate/backend_choice.h"
#include "host/generate/generator.h"
#include "host/generate/weight_checks.h"
#include "host/merging/weighting.h"
#include "host/output/closing.h"
#include "host/output/mixed_sample.h"
#include "host/output/sink_set.h"
#include "host/output/stored_part.h"
#include "host/parallel/event_loop.h"
#include "host/parallel/ranks.h"
#include "host/process/process.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

_Static_assert((int)KTM_WEIGHT_NAME_BYTES <= KTM_NAME_BYTES, "a result holds whole names");

typedef struct {
  const ktm_run_options *options;
  const ktm_ranks *ranks; /* NULL unless there are several */
  const ktm_monitor *monitor;
  ktm_run_result *result;
  ktm_run_details *details;
  uint64_t series; /* of random numbers */
  ktm_settings *settings;
  ktm_destinations destinations;
  ktm_recovery recovery;
  ktm_generator *generator;
  ktm_sink_set outputs;
  double saved_at;
} run;

static ktm_status read_settings(run *self, const ktm_settings *given, ktm_error *error) {
  KTM_TRY(ktm_settings_resolve(given, KTM_COMMAND_RUN, &self->settings, error));
  int *threads = &self->settings->sampling.threads;
  if (self->ranks && !ktm_settings_given(given, "threads"))
    *threads = ktm_usable_cores(self->ranks->local_size);
  self->result->threads = *threads;
  if (self->ranks && self->ranks->local_size > 1)
    self->settings->sampling.other_local_ranks = self->ranks->local_size - 1;
  if (self->options && self->options->take_events && !ktm_settings_given(given, "output"))
    self->settings->run.outputs.count = 0;
  return ktm_destinations_of(&self->settings->run, self->options, &self->destinations, error);
}

static ktm_status warm_up(run *self, ktm_error *error) {
  const double start = ktm_seconds();
  KTM_TRY(ktm_generator_alloc_for(self->settings, KTM_COMMAND_RUN, self->monitor, &self->generator,
                                  error));
  const ktm_sample_info *info = ktm_generator_info(self->generator);
  ktm_run_result *result = self->result;
  result->warm_up_seconds = ktm_seconds() - start;
  for (int i = 0; i < info->weight_count; i++)
    snprintf(result->weight_names[i], sizeof *result->weight_names, "%s", info->weight_names[i]);
  self->outputs.destinations = &self->destinations;
  self->outputs.info = info;
  self->outputs.monitor = self->monitor;
  self->outputs.collision = ktm_collision_of(&self->settings->process);
  self->outputs.run.batch_events = ktm_generator_batch_events(self->generator);
  self->outputs.run.warm_up = *ktm_generator_warm_up_tally(self->generator);
  return KTM_OK;
}

static void report_backend(run *self) {
  snprintf(self->result->backend, sizeof self->result->backend, "%s", self->outputs.info->backend);
}

/* Rank 0 chooses for all. A run that goes on keeps the back end that its files name. */
static ktm_status choose_backend(run *self, const char *earlier, uint64_t events,
                                 ktm_error *error) {
  const double start = ktm_seconds();
  const int local = self->ranks ? self->ranks->local_size : 1;
  const double share = self->ranks ? (double)local / self->ranks->size : 1;
  if (earlier && strcmp(earlier, "unknown") != 0)
    KTM_TRY(ktm_generator_follow_backend(self->generator, earlier, "the run began there", error));
  else
    KTM_TRY(ktm_generator_choose_backend(self->generator, share * (double)events,
                                         self->result->threads, local, error));
  report_backend(self);
  self->result->warm_up_seconds += ktm_seconds() - start;
  return KTM_OK;
}

static ktm_status choose_backend_again(run *self, ktm_error *error) {
  const ktm_checkpoint *checkpoint = &self->recovery.checkpoint;
  const uint64_t end = ktm_shard_events(checkpoint->run.shard, checkpoint->run.total).end;
  ktm_sample stored = {0};
  const bool has_header =
      self->settings->sampling.backend == KTM_BACKEND_AUTO &&
      ktm_stored_sample(self->settings, &self->destinations, checkpoint, &stored, NULL) == KTM_OK;
  const ktm_status status = choose_backend(self, has_header ? stored.info.backend : NULL,
                                           end - checkpoint->run.events.end, error);
  ktm_sample_free(&stored);
  return status;
}

static ktm_status make_encoders(void *context, ktm_error *error) {
  return ktm_sink_set_begin(&((run *)context)->outputs, error);
}

static ktm_task task_of(const run *self) {
  return (ktm_task){.generator = self->generator,
                    .series = self->series,
                    .threads = self->result->threads,
                    .sinks = self->outputs.encoders,
                    .sink_count = self->destinations.count,
                    .ranks = self->ranks};
}

/* Opens the manifest of a fresh run of `total` events, and checks its files. */
static ktm_status plan_events(run *self, uint64_t total, ktm_error *error) {
  const ktm_run_settings *settings = &self->settings->run;
  if (settings->shard_count > total)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "shard: %" PRIu64 " events do not fill %" PRIu64 " shards", total,
                    settings->shard_count);
  ktm_manifest *manifest = &self->outputs.run;
  manifest->total = total;
  manifest->shard = (ktm_shard){settings->shard_index, settings->shard_count};
  ktm_event_range events = ktm_shard_events(manifest->shard, total);
  manifest->events = (ktm_event_range){events.first, events.first};
  self->outputs.file = *manifest;
  self->outputs.replace = settings->force    ? KTM_REPLACE_ALL
                          : settings->resume ? KTM_REPLACE_PARTIAL
                                             : KTM_REPLACE_NOTHING;
  return ktm_destinations_check(&self->destinations, ktm_event_count(events), self->outputs.replace,
                                error);
}

/* Among enhanced events, an ordinary one still stands for one event of the luminosity. */
static ktm_status plan_luminosity(run *self, ktm_error *error) {
  const ktm_sample_info *info = self->outputs.info;
  double luminosity = self->settings->run.luminosity;
  double events = luminosity * (info->weighted ? info->unit_weight : info->normalisation.pb);
  if (!(events >= 0.5 && events <= KTM_MAX_EVENTS))
    return ktm_fail(error, KTM_BAD_INPUT,
                    "luminosity: %g/pb at %g pb is %g events, and a run has 1 to %g", luminosity,
                    info->normalisation.pb, events, KTM_MAX_EVENTS);
  ktm_note(self->monitor, "%g/pb is %.0f events", luminosity, round(events));
  return plan_events(self, (uint64_t)round(events), error);
}

/* A pattern such as a.*.lhe would take it for a part of this run. */
static void warn_of_surplus_files(const run *self) {
  const ktm_destinations *all = &self->destinations;
  const ktm_event_range events = ktm_shard_events(self->outputs.run.shard, self->outputs.run.total);
  for (const ktm_destination *to = all->item; to < all->item + all->count; to++) {
    if (to->kind != KTM_TO_FILE || !all->events_per_file) continue;
    ktm_path next =
        ktm_destination_path(all, to, ktm_destination_files(all, to, ktm_event_count(events)));
    if (access(next.text, F_OK) == 0)
      ktm_warn(self->monitor, "%s is left from a longer run, and is no part of this one",
               next.text);
  }
}

static ktm_status start_afresh(run *self, ktm_error *error) {
  const ktm_run_settings *settings = &self->settings->run;
  /* With a luminosity the number comes from the warm-up, so at first only one file is checked. */
  bool counted = settings->luminosity == 0;
  KTM_TRY(plan_events(self, counted ? settings->events : settings->shard_count, error));
  KTM_TRY(warm_up(self, error));
  KTM_TRY(make_encoders(self, error));
  if (!counted) KTM_TRY(plan_luminosity(self, error));
  const ktm_event_range events = ktm_shard_events(self->outputs.run.shard, self->outputs.run.total);
  KTM_TRY(choose_backend(self, NULL, ktm_event_count(events), error));
  warn_of_surplus_files(self);
  if (self->recovery.path) unlink(self->recovery.path);
  return KTM_OK;
}

static ktm_status save(run *self, ktm_error *error) {
  KTM_TRY(
      ktm_sink_set_save(&self->outputs, self->recovery.identity.data, self->recovery.path, error));
  self->saved_at = ktm_seconds();
  self->result->resumable = true;
  return KTM_OK;
}

static ktm_status go_on(run *self, ktm_error *error) {
  const ktm_recovery *recovery = &self->recovery;
  const ktm_checkpoint *checkpoint = &recovery->checkpoint;
  const ktm_provenance *provenance = &checkpoint->provenance;
  self->series = ktm_segments(provenance)[ktm_segment_count(provenance) - 1].series;
  self->result->resumable = true;
  KTM_TRY(warm_up(self, error));
  self->outputs.run.total = checkpoint->run.total;
  ktm_generator_adopt_batches(self->generator, checkpoint->run.batch_events);
  self->outputs.run.batch_events = ktm_generator_batch_events(self->generator);
  KTM_TRY(ktm_manifest_check_plan(&checkpoint->run, recovery->path, &self->outputs.run,
                                  "the run on this processor", error));
  ktm_report_other_warm_up(&checkpoint->run.warm_up, "the events so far",
                           &self->outputs.run.warm_up, "the rest", self->series == 0,
                           self->monitor);
  const ktm_sample_info *begun = &recovery->stored.info;
  if (self->series > 0)
    ktm_generator_adopt_normalisation(
        self->generator, begun->normalisation,
        ktm_unit_weight_within(ktm_generator_info(self->generator), begun));
  KTM_TRY(choose_backend_again(self, error));
  self->outputs.provenance = ktm_recovery_provenance(recovery);
  KTM_TRY(make_encoders(self, error));
  KTM_TRY(ktm_sink_set_restore(&self->outputs, checkpoint, error));
  self->result->events_resumed = checkpoint->run.tally.events;
  ktm_note(self->monitor, "resuming after %" PRIu64 " events", checkpoint->run.tally.events);
  if (recovery->version == KTM_THIS_VERSION) return KTM_OK;
  ktm_note(self->monitor,
           "ktmerge %s made those, with the same physics. Version " KTM_VERSION
           " makes the rest, from random numbers that they did not use",
           ktm_version_to_text(recovery->version).text);
  /* At once, or a kill would leave new events after the old version's checkpoint. */
  return save(self, error);
}

static ktm_status append(void *context, const ktm_event_block *block, ktm_error *error) {
  run *self = context;
  KTM_TRY(ktm_sink_set_append(&self->outputs, block, error));
  bool due = self->outputs.has_unsaved_file ||
             ktm_seconds() - self->saved_at >= self->settings->run.checkpoint_seconds;
  ktm_status status = self->recovery.path && due ? save(self, error) : KTM_OK;
  /* Without its checkpoint, a short file under the final name could not be resumed. */
  self->outputs.damaged = status != KTM_OK;
  return status;
}

/* Leaves valid files, whatever ended the run, unless they could not be written. */
static ktm_status conclude(run *self, ktm_status status, ktm_error *error) {
  if (self->outputs.damaged || self->outputs.run.tally.events == 0) return status;
  const char *checkpoint = self->recovery.path;
  if (status != KTM_OK && checkpoint) KTM_TRY(save(self, error));
  ktm_error cause;
  ktm_status finished = ktm_sink_set_finish(&self->outputs, &cause);
  if (finished != KTM_OK && status != KTM_FAILED)
    return ktm_fail(error, finished, "%s", cause.message);
  KTM_TRY(status);
  if (checkpoint) unlink(checkpoint);
  self->result->resumable = false;
  return KTM_OK;
}

static ktm_status generate(run *self, ktm_error *error) {
  const ktm_manifest *manifest = &self->outputs.run;
  const double start = ktm_seconds();
  ktm_task task = task_of(self);
  task.events.first = manifest->events.end;
  task.events.end = ktm_shard_events(manifest->shard, manifest->total).end;
  task.split = ktm_sink_set_split(&self->outputs);
  ktm_loop_result loop;
  ktm_status status = ktm_loop_over_task(&task, append, self, self->monitor, &loop, error);
  status = conclude(self, status, error);
  ktm_manifest_report(manifest, self->result);
  self->result->normalisation = self->outputs.info->normalisation;
  if (status == KTM_OK)
    ktm_check_weights(self->outputs.info, &manifest->warm_up, &manifest->tally, self->monitor);
  self->result->generation_seconds = ktm_seconds() - start;
  self->result->append_seconds = loop.append_seconds;
  return status;
}

static ktm_status close_stored_part(run *self, ktm_error *error) {
  return ktm_close_stored_part(self->settings, &self->destinations, &self->recovery, self->monitor,
                               self->result, &self->details->remainder_command, error);
}

static ktm_status lead(run *self, const ktm_settings *given, ktm_error *error) {
  KTM_TRY(read_settings(self, given, error));
  KTM_TRY(ktm_destinations_lock(&self->destinations, error));
  KTM_TRY(ktm_recovery_plan(self->settings, &self->destinations, self->monitor, &self->recovery,
                            self->result, error));
  if (self->recovery.stage == KTM_RUN_TO_BE_CLOSED) return close_stored_part(self, error);
  if (self->recovery.stage == KTM_RUN_FINISHED) {
    ktm_note(self->monitor, "this run is already complete");
    ktm_recovery_warn_of_changes(&self->recovery, self->monitor);
    return KTM_OK;
  }
  KTM_TRY(self->recovery.stage == KTM_RUN_FRESH ? start_afresh(self, error) : go_on(self, error));
  return generate(self, error);
}

static ktm_status follow(run *self, const ktm_settings *given, ktm_error *error) {
  self->monitor = NULL;
  ktm_error failure = {0};
  failure.status = read_settings(self, given, &failure);
  if (failure.status == KTM_OK) failure.status = warm_up(self, &failure);
  const ktm_status status =
      ktm_ranks_serve(task_of(self), self->generator, make_encoders, self, failure, error);
  if (self->generator) report_backend(self);
  return status;
}

static ktm_status report_versions(run *self, ktm_error *error) {
  const uint64_t first = self->result->first_event;
  const ktm_event_range made = {first, first + self->result->summary.events};
  ktm_provenance *provenance = &self->recovery.checkpoint.provenance;
  if (self->recovery.stage == KTM_RUN_FRESH)
    ktm_provenance_add(provenance, (ktm_segment){.version = KTM_THIS_VERSION, .events = made});
  return ktm_run_details_set_versions(self->details, provenance, made, error);
}

ktm_status ktm_run_with_details(const ktm_settings *settings, const ktm_run_options *options,
                                const ktm_monitor *monitor, ktm_run_result *result,
                                ktm_run_details *details, ktm_error *error) {
  *result = (ktm_run_result){0};
  ktm_run_details_clear(details);
  run self = {.options = options, .monitor = monitor, .result = result, .details = details};
  if (options && options->ranks && options->ranks->size > 1) self.ranks = options->ranks;
  bool leads = !self.ranks || self.ranks->rank == 0;
  ktm_status status = leads ? lead(&self, settings, error) : follow(&self, settings, error);
  const ktm_status reported = report_versions(&self, status == KTM_OK ? error : NULL);
  if (status == KTM_OK) status = reported;
  ktm_sink_set_free(&self.outputs);
  ktm_destinations_unlock(&self.destinations);
  if (leads) ktm_ranks_end(self.ranks, status);
  ktm_recovery_free(&self.recovery);
  if (self.generator) ktm_generator_free(self.generator);
  ktm_settings_free(self.settings);
  return status;
}

ktm_status ktm_run(const ktm_settings *settings, const ktm_run_options *options,
                   const ktm_monitor *monitor, ktm_run_result *result, ktm_error *error) {
  ktm_run_details details = {0};
  const ktm_status status =
      ktm_run_with_details(settings, options, monitor, result, &details, error);
  ktm_run_details_clear(&details);
  return status;
}
