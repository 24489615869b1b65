#include "ktmerge/run.h"

#include "host/analysis/histogram_sink.h"
#include "host/analysis/yoda.h"

#include "host/analysis/shard_cross_section.h"
#include "host/base/error.h"
#include "host/output/cards.h"
#include "host/output/histogram_sum.h"
#include "host/output/sample_files.h"
#include "host/output/sink_set.h"
#include "ktmerge/event_file.h"

#include <stdlib.h>
#include <string.h>

enum { EVENTS_AT_ONCE = 4096 };

typedef struct {
  const ktm_monitor *monitor;
  ktm_settings *settings;
  ktm_replace replace;
  ktm_destinations destinations;
  const char *histogram_sum; /* the output, if histograms are added, not filled from events */
  ktm_lock histogram_lock;
  ktm_sample_files events, histograms;
  ktm_manifest sum;
  ktm_event_reader *first_reader; /* holds the sample's info */
  ktm_sample_info info;
  ktm_sink_set outputs;
  ktm_block_encoder encoder;
  ktm_event_block block;
} merge;

/* An output that ends in .yoda names the histograms. */
static ktm_status sort_outputs(ktm_run_settings *run, ktm_error *error) {
  int kept = 0;
  for (int i = 0; i < run->outputs.count; i++) {
    const char *path = run->outputs.item[i];
    if (!ktm_is_histogram_name(path))
      run->outputs.item[kept++] = path;
    else if (*run->histograms)
      return ktm_fail(error, KTM_BAD_INPUT, "%s and %s: give one histogram file", run->histograms,
                      path);
    else
      run->histograms = path;
  }
  run->outputs.count = kept;
  return KTM_OK;
}

static ktm_status plan_outputs(merge *self, const char *const *paths, size_t count,
                               ktm_error *error) {
  size_t histogram_files = 0;
  for (size_t i = 0; i < count; i++) {
    if (ktm_output_is_stream(paths[i]))
      return ktm_fail(error, KTM_BAD_INPUT, "%s is a stream, and merge reads files twice",
                      paths[i]);
    histogram_files += ktm_is_histogram_name(paths[i]);
  }
  ktm_run_settings *run = &self->settings->run;
  self->replace = ktm_replace_if(run->force);
  if (histogram_files == count && !ktm_settings_given(self->settings, "output"))
    run->outputs.count = 0;
  KTM_TRY(sort_outputs(run, error));
  if (histogram_files && *run->histograms) {
    self->histogram_sum = run->histograms;
    run->histograms = "";
    KTM_TRY(ktm_lock_take(self->histogram_sum, &self->histogram_lock, error));
    KTM_TRY(ktm_histogram_path_check(self->histogram_sum, self->replace, error));
  } else if (histogram_files) {
    ktm_note(self->monitor, "the sum of the histograms is not written: --histograms names a file");
  }
  KTM_TRY(ktm_destinations_of(run, NULL, &self->destinations, error));
  if (histogram_files == count && self->destinations.count)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot write %s: no event file is given",
                    self->destinations.item[0].path);
  KTM_TRY(ktm_destinations_lock(&self->destinations, error));
  return ktm_destinations_check(&self->destinations, 1, self->replace, error);
}

static bool is_first_with_its_warm_up(const ktm_sample_files *set, const ktm_sample_file *file) {
  for (const ktm_sample_file *earlier = set->item; earlier < file; earlier++)
    if (ktm_same_warm_up(&earlier->manifest.warm_up, &file->manifest.warm_up)) return false;
  return true;
}

static ktm_status join(merge *self, ktm_sample_files *set, ktm_run_result *result,
                       ktm_error *error) {
  if (set->count == 0) return KTM_OK;
  KTM_TRY(ktm_sample_files_join(set, (ktm_shard){1, 1}, &self->sum, error));
  ktm_manifest_report(&self->sum, result);
  memcpy(result->weight_names, set->weight_names, sizeof result->weight_names);
  for (const ktm_sample_file *p = set->item + 1; p < set->item + set->count; p++)
    if (is_first_with_its_warm_up(set, p))
      ktm_report_other_warm_up(&self->sum.warm_up, set->item[0].path, &p->manifest.warm_up, p->path,
                               self->monitor);
  return KTM_OK;
}

static ktm_status read_inputs(merge *self, const char *const *paths, size_t count,
                              ktm_run_result *result, ktm_error *error) {
  for (size_t i = 0; i < count; i++)
    KTM_TRY(
        ktm_sample_files_add(ktm_is_histogram_name(paths[i]) ? &self->histograms : &self->events,
                             paths[i], self->monitor, error));
  if (self->events.count && self->histograms.count) {
    ktm_card_difference difference =
        ktm_compare_cards(self->histograms.card.data, self->events.card.data);
    if (*difference.text)
      return ktm_fail(error, KTM_BAD_INPUT, "%s has different settings from %s: %s",
                      self->histograms.item[0].path, self->events.item[0].path, difference.text);
  }
  KTM_TRY(join(self, &self->events, result, error));
  return join(self, &self->histograms, result, error);
}

static ktm_status copy_block(merge *self, const ktm_sample_file *file, ktm_event_reader *reader,
                             ktm_error *error) {
  if (ktm_should_stop(self->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  ktm_event_range wanted = {self->outputs.run.events.end, file->manifest.events.end};
  wanted = ktm_within_file(ktm_sink_set_split(&self->outputs), wanted);
  const ktm_event *events;
  size_t count;
  KTM_TRY(ktm_event_reader_next(reader, ktm_min_u64(wanted.end - wanted.first, EVENTS_AT_ONCE),
                                &events, &count, error));
  if (count == 0)
    return ktm_fail(error, KTM_BAD_INPUT, "%s has fewer events than its ledger says", file->path);
  ktm_event_block *block = &self->block;
  block->events = (ktm_event_range){wanted.first, wanted.first + count};
  KTM_TRY(ktm_encode_block(&self->encoder, events, block, error));
  if (wanted.first == file->manifest.events.first)
    memcpy(block->tally.channel, file->manifest.tally.channel, sizeof block->tally.channel);
  KTM_TRY(ktm_sink_set_append(&self->outputs, block, error));
  if (self->monitor && self->monitor->progress)
    self->monitor->progress(self->monitor->context, block->events.end, self->sum.total);
  return KTM_OK;
}

static ktm_status copy_file(merge *self, const ktm_sample_file *file, ktm_error *error) {
  ktm_event_reader *reader;
  KTM_TRY(ktm_event_reader_open(file->path, self->monitor, &reader, error));
  ktm_status status = KTM_OK;
  while (status == KTM_OK && self->outputs.run.events.end < file->manifest.events.end)
    status = copy_block(self, file, reader, error);
  const ktm_event *events;
  size_t surplus = 0;
  if (status == KTM_OK) status = ktm_event_reader_next(reader, 1, &events, &surplus, error);
  ktm_event_reader_free(reader);
  if (status != KTM_OK || surplus == 0) return status;
  return ktm_fail(error, KTM_BAD_INPUT, "%s has more events than its ledger says", file->path);
}

static ktm_status copy_events(merge *self, ktm_error *error) {
  const ktm_sample_files *set = &self->events;
  KTM_TRY(ktm_destinations_check(&self->destinations, self->sum.total, self->replace, error));
  KTM_TRY(ktm_event_reader_open(set->item[0].path, NULL, &self->first_reader, error));
  self->info = *ktm_event_reader_info(self->first_reader);
  self->info.card = set->card.data;
  self->outputs = (ktm_sink_set){.destinations = &self->destinations,
                                 .info = &self->info,
                                 .replace = self->replace,
                                 .run = {.total = self->sum.total,
                                         .batch_events = self->sum.batch_events,
                                         .shard = self->sum.shard,
                                         .warm_up = self->sum.warm_up}};
  KTM_TRY(ktm_sink_set_begin(&self->outputs, error));
  self->encoder =
      (ktm_block_encoder){.sinks = self->outputs.encoders, .sink_count = self->destinations.count};
  for (size_t i = 0; i < set->count; i++)
    KTM_TRY(copy_file(self, &set->item[i], error));
  return ktm_sink_set_finish(&self->outputs, error);
}

/* The first file becomes the sum. */
static ktm_status add_file(ktm_histograms **sum, const char *path, ktm_error *error) {
  ktm_histograms *part;
  char *manifest;
  KTM_TRY(ktm_yoda_read(path, &part, &manifest, error));
  free(manifest);
  if (!*sum) {
    *sum = part;
    return KTM_OK;
  }
  ktm_status status = ktm_histograms_add(*sum, part, error);
  ktm_histograms_free(part);
  return status;
}

static ktm_status write_shard_histograms(const merge *self, ktm_error *error) {
  ktm_histograms *sum = NULL;
  ktm_buffer manifest = {0};
  ktm_manifest_write(&self->sum, &manifest);
  ktm_status status = manifest.failed ? ktm_out_of_memory(error) : KTM_OK;
  for (size_t i = 0; i < self->histograms.count && status == KTM_OK; i++)
    status = add_file(&sum, self->histograms.item[i].path, error);
  if (status == KTM_OK) status = ktm_histograms_set_card(sum, self->histograms.card.data, error);
  ktm_yoda_cross_section stated[KTM_MAX_WEIGHTS];
  ktm_shard_cross_sections(&self->sum, stated);
  if (status == KTM_OK)
    status = ktm_yoda_write(sum, self->histogram_sum, self->replace, stated, manifest.data, error);
  ktm_histograms_free(sum);
  ktm_buffer_free(&manifest);
  return status;
}

/* Those of `analyse` and `hadronize` have no manifest. The first file decides. */
static ktm_status are_plain_histograms(const char *const *paths, size_t count, bool *plain,
                                       ktm_error *error) {
  *plain = false;
  for (size_t i = 0; i < count; i++)
    if (!ktm_is_histogram_name(paths[i])) return KTM_OK;
  ktm_histograms *first;
  char *manifest;
  KTM_TRY(ktm_yoda_read(paths[0], &first, &manifest, error));
  *plain = !*manifest;
  free(manifest);
  ktm_histograms_free(first);
  return KTM_OK;
}

static ktm_status merge_files(merge *self, const ktm_settings *given, const char *const *paths,
                              size_t count, ktm_run_result *result, ktm_error *error) {
  if (count == 0) return ktm_fail(error, KTM_BAD_INPUT, "there is no file to merge");
  KTM_TRY(ktm_settings_resolve(given, KTM_COMMAND_MERGE, &self->settings, error));
  KTM_TRY(plan_outputs(self, paths, count, error));
  bool plain;
  KTM_TRY(are_plain_histograms(paths, count, &plain, error));
  if (plain)
    return ktm_sum_histogram_files(paths, count, self->histogram_sum, self->replace, self->monitor,
                                   result, error);
  KTM_TRY(read_inputs(self, paths, count, result, error));
  if (self->destinations.count) KTM_TRY(copy_events(self, error));
  return self->histogram_sum ? write_shard_histograms(self, error) : KTM_OK;
}

ktm_status ktm_merge(const ktm_settings *settings, const char *const *paths, size_t count,
                     const ktm_monitor *monitor, ktm_run_result *result, ktm_error *error) {
  *result = (ktm_run_result){0};
  merge self = {.monitor = monitor};
  ktm_status status = merge_files(&self, settings, paths, count, result, error);
  ktm_event_block_free(&self.block);
  ktm_block_encoder_free(&self.encoder);
  ktm_sink_set_free(&self.outputs);
  if (self.first_reader) ktm_event_reader_free(self.first_reader);
  ktm_sample_files_free(&self.events);
  ktm_sample_files_free(&self.histograms);
  ktm_lock_release(&self.histogram_lock);
  ktm_destinations_unlock(&self.destinations);
  ktm_settings_free(self.settings);
  return status;
}
