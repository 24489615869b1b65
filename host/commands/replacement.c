#include "host/commands/replacement.h"

#include "host/analysis/histogram_sink.h"
#include "host/base/error.h"
#include "host/generate/generator.h"
#include "host/output/mixed_sample.h"
#include "host/output/shared_events.h"
#include "host/output/versions.h"
#include "host/settings/stored_cards.h"

#include <inttypes.h>

static uint64_t events_within(const ktm_provenance *provenance, ktm_event_range range) {
  uint64_t count = 0;
  for (size_t i = 0; i < ktm_segment_count(provenance); i++)
    count += ktm_event_count(ktm_common_events(ktm_segments(provenance)[i].events, range));
  return count;
}

/* More than a batch at each of its ends. That takes versions with batches of different sizes. */
static bool shares_much(const ktm_sample_file *file, const ktm_provenance *shared) {
  return events_within(shared, file->manifest.events) > 2 * file->manifest.batch_events;
}

static ktm_status make_generator(ktm_replacer *self, const ktm_sample_file *reference,
                                 ktm_error *error) {
  if (self->generator) return KTM_OK;
  ktm_settings *settings;
  KTM_TRY(ktm_settings_of_card(reference->card, reference->path, self->given, &settings, error));
  const ktm_monitor silent = ktm_without_notes(self->monitor);
  const ktm_status status =
      *ktm_physics_changes_between(reference->oldest, KTM_THIS_VERSION, settings, NULL).text
          ? ktm_fail(error, KTM_BAD_INPUT, "this version has other physics")
          : ktm_generator_alloc_for(settings, KTM_COMMAND_RUN, &silent, &self->generator, error);
  ktm_settings_free(settings);
  KTM_TRY(status);
  self->own_info = *ktm_generator_info(self->generator);
  self->own_batch_events = ktm_generator_batch_events(self->generator);
  return KTM_OK;
}

/* Histograms cannot give events back, so this generator must be the one that made them. */
static ktm_status check_repeatable(const ktm_replacer *self, const ktm_sample_files *set,
                                   const ktm_provenance *shared, ktm_error *error) {
  for (const ktm_sample_file *file = set->item; file < set->item + set->count; file++)
    if (events_within(shared, file->manifest.events) > 0 &&
        (file->is_mixed || !ktm_same_events(file->newest, KTM_THIS_VERSION) ||
         !ktm_same_warm_up(&file->manifest.warm_up, ktm_generator_warm_up_tally(self->generator))))
      return ktm_fail(
          error, KTM_BAD_INPUT,
          "this version on this processor does not repeat the events of %s; merging the "
          "event files needs no such thing",
          file->path);
  return KTM_OK;
}

static ktm_status prepare(ktm_replacer *self, const ktm_sample_files *set, bool are_histograms,
                          const ktm_replacement *plan, ktm_error *error) {
  if (plan->series >= KTM_SERIES_COUNT)
    return ktm_fail(error, KTM_BAD_INPUT, "the seed has no unused series of random numbers");
  KTM_TRY(make_generator(self, set->reference, error));
  return are_histograms ? check_repeatable(self, set, &plan->replaced, error) : KTM_OK;
}

static ktm_status do_without(const ktm_replacer *self, const ktm_sample_files *set,
                             const ktm_provenance *shared, const char *cause, ktm_error *error) {
  const uint64_t total = set->item[set->count - 1].manifest.events.end;
  const uint64_t count = events_within(shared, (ktm_event_range){0, total});
  for (const ktm_sample_file *file = set->item; file < set->item + set->count; file++)
    if (shares_much(file, shared))
      return ktm_fail(
          error, KTM_BAD_INPUT,
          "%s has the random numbers of another version's shards, and its events cannot "
          "be replaced (%s). Make all shards with one version",
          file->path, cause);
  ktm_warn(
      self->monitor,
      "where shards of two versions meet, up to %" PRIu64 " of the %" PRIu64
      " events may repeat others, and cannot be replaced (%s). Means stay right; errors are up "
      "to %.2g%% too small",
      count, total, cause, 100 * (double)count / (double)total);
  return KTM_OK;
}

static void record_replacement(const ktm_replacer *self, const ktm_replacement *plan,
                               ktm_provenance *provenance) {
  ktm_provenance result = {0};
  uint64_t next = 0;
  for (size_t i = 0; i < ktm_segment_count(&plan->replaced); i++) {
    const ktm_event_range events = ktm_segments(&plan->replaced)[i].events;
    ktm_provenance_add_within(&result, provenance, (ktm_event_range){next, events.first});
    ktm_provenance_add(&result, (ktm_segment){KTM_THIS_VERSION, events, plan->series,
                                              self->own_batch_events, events.first});
    next = events.end;
  }
  ktm_provenance_add_within(&result, provenance, (ktm_event_range){next, UINT64_MAX});
  ktm_provenance_free(provenance);
  *provenance = result;
}

ktm_status ktm_plan_replacement(ktm_replacer *self, ktm_sample_files *set, bool are_histograms,
                                ktm_replacement *plan, ktm_error *error) {
  ktm_find_shared_events(&set->provenance, &plan->replaced);
  if (plan->replaced.segments.failed) return ktm_out_of_memory(error);
  if (ktm_segment_count(&plan->replaced) == 0) return KTM_OK;
  plan->series = ktm_provenance_unused_series(&set->provenance);
  ktm_error cause;
  ktm_status status = prepare(self, set, are_histograms, plan, &cause);
  if (status != KTM_OK) {
    status = status == KTM_BAD_INPUT ? do_without(self, set, &plan->replaced, cause.message, error)
                                     : ktm_fail(error, status, "%s", cause.message);
    ktm_provenance_free(&plan->replaced);
    return status;
  }
  ktm_note(self->monitor,
           "%" PRIu64
           " events in the %s have random numbers that another version's shards used too. "
           "New events take their place",
           events_within(&plan->replaced, (ktm_event_range){0, UINT64_MAX}),
           are_histograms ? "histograms" : "event files");
  record_replacement(self, plan, &set->provenance);
  return set->provenance.segments.failed ? ktm_out_of_memory(error) : KTM_OK;
}

void ktm_drop_shared_candidates(ktm_sample_files *set) {
  ktm_provenance shared = {0};
  ktm_find_shared_events(&set->provenance, &shared);
  for (ktm_sample_file *file = set->item; file < set->item + set->count; file++)
    if (shares_much(file, &shared)) ktm_tally_set_candidates(&file->manifest.tally, NULL);
  ktm_provenance_free(&shared);
}

static ktm_status make(ktm_replacer *self, uint64_t batch_events, const ktm_sample_info *info,
                       ktm_task task, ktm_append_block *append, void *context, ktm_error *error) {
  ktm_generator_adopt_batches(self->generator, batch_events);
  if (ktm_generator_batch_events(self->generator) != batch_events)
    return ktm_fail(error, KTM_BAD_INPUT, "no run has batches of %" PRIu64 " events", batch_events);
  ktm_generator_adopt_normalisation(self->generator, info->normalisation,
                                    ktm_unit_weight_within(&self->own_info, info));
  task.generator = self->generator;
  task.threads = ktm_generator_settings(self->generator)->sampling.threads;
  const ktm_monitor silent = ktm_without_notes(self->monitor);
  ktm_loop_result unused;
  return ktm_loop_over_task(&task, append, context, &silent, &unused, error);
}

ktm_status ktm_make_replacement(ktm_replacer *self, const ktm_replacement *plan,
                                const ktm_sample_info *info, ktm_task task,
                                ktm_append_block *append, void *context, ktm_error *error) {
  task.series = plan->series;
  return make(self, self->own_batch_events, info, task, append, context, error);
}

typedef struct {
  ktm_histograms *histograms;
  ktm_tally *tally;
} sums;

static ktm_status remove_block(void *context, const ktm_event_block *block, ktm_error *error) {
  const sums *from = context;
  ktm_tally_remove_events(from->tally, &block->tally);
  return ktm_histograms_remove_part(from->histograms, block->parts[0].data, block->parts[0].size,
                                    error);
}

static ktm_status add_block(void *context, const ktm_event_block *block, ktm_error *error) {
  const sums *to = context;
  ktm_tally events = block->tally;
  ktm_tally_set_candidates(&events, NULL);
  ktm_tally_add(to->tally, &events);
  return ktm_histograms_add_part(to->histograms, block->parts[0].data, block->parts[0].size, error);
}

ktm_status ktm_replace_in_histograms(ktm_replacer *self, const ktm_replacement *plan,
                                     ktm_histograms *histograms, ktm_tally *tally,
                                     ktm_error *error) {
  if (ktm_segment_count(&plan->replaced) == 0) return KTM_OK;
  ktm_sink *sink;
  KTM_TRY(
      ktm_histogram_sink_alloc(NULL, &self->own_info, KTM_REPLACE_NOTHING, NULL, 0, &sink, error));
  sums all = {histograms, tally};
  ktm_status status = KTM_OK;
  for (size_t i = 0; i < ktm_segment_count(&plan->replaced) && status == KTM_OK; i++) {
    const ktm_segment *old = &ktm_segments(&plan->replaced)[i];
    ktm_task task = {
        .events = ktm_segment_indices(old), .series = old->series, .sinks = &sink, .sink_count = 1};
    status = make(self, old->batch_events, &self->own_info, task, remove_block, &all, error);
    task.events = old->events;
    if (status == KTM_OK)
      status = ktm_make_replacement(self, plan, &self->own_info, task, add_block, &all, error);
  }
  sink->methods->free(sink);
  return status;
}
