#include "ktmerge/run.h"

#include "host/analysis/histogram_sink.h"
#include "host/analysis/yoda.h"

#include "host/base/error.h"
#include "host/run/histogram_sum.h"
#include "host/run/output/cards.h"
#include "host/run/output/delivery.h"
#include "host/run/output/pieces.h"
#include "host/run/shard_cross_section.h"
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
  ktm_pieces events, histograms;
  ktm_ledger sum;
  ktm_event_reader *first_reader; /* holds the sample's info */
  ktm_sample_info info;
  ktm_delivery delivery;
  ktm_packer packer;
  ktm_parcel parcel;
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

static bool is_first_with_its_warm_up(const ktm_pieces *set, const ktm_piece *piece) {
  for (const ktm_piece *earlier = set->item; earlier < piece; earlier++)
    if (ktm_same_warm_up(&earlier->ledger.warm_up, &piece->ledger.warm_up)) return false;
  return true;
}

static ktm_status join(merge *self, ktm_pieces *set, ktm_run_result *result, ktm_error *error) {
  if (set->count == 0) return KTM_OK;
  KTM_TRY(ktm_pieces_join(set, (ktm_shard){1, 1}, &self->sum, error));
  ktm_ledger_report(&self->sum, result);
  memcpy(result->weight_names, set->weight_names, sizeof result->weight_names);
  for (const ktm_piece *p = set->item + 1; p < set->item + set->count; p++)
    if (is_first_with_its_warm_up(set, p))
      ktm_report_other_warm_up(&self->sum.warm_up, set->item[0].path, &p->ledger.warm_up, p->path,
                               self->monitor);
  return KTM_OK;
}

static ktm_status read_inputs(merge *self, const char *const *paths, size_t count,
                              ktm_run_result *result, ktm_error *error) {
  for (size_t i = 0; i < count; i++)
    KTM_TRY(ktm_pieces_add(ktm_is_histogram_name(paths[i]) ? &self->histograms : &self->events,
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

static ktm_status copy_parcel(merge *self, const ktm_piece *piece, ktm_event_reader *reader,
                              ktm_error *error) {
  if (ktm_should_stop(self->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  ktm_event_range wanted = {self->delivery.run.events.end, piece->ledger.events.end};
  wanted = ktm_within_file(ktm_delivery_split(&self->delivery), wanted);
  const ktm_event *events;
  size_t count;
  KTM_TRY(ktm_event_reader_next(reader, ktm_min_u64(wanted.end - wanted.first, EVENTS_AT_ONCE),
                                &events, &count, error));
  if (count == 0)
    return ktm_fail(error, KTM_BAD_INPUT, "%s has fewer events than its ledger says", piece->path);
  ktm_parcel *parcel = &self->parcel;
  parcel->events = (ktm_event_range){wanted.first, wanted.first + count};
  KTM_TRY(ktm_pack(&self->packer, events, parcel, error));
  if (wanted.first == piece->ledger.events.first)
    memcpy(parcel->tally.channel, piece->ledger.tally.channel, sizeof parcel->tally.channel);
  KTM_TRY(ktm_delivery_append(&self->delivery, parcel, error));
  if (self->monitor && self->monitor->progress)
    self->monitor->progress(self->monitor->context, parcel->events.end, self->sum.total);
  return KTM_OK;
}

static ktm_status copy_piece(merge *self, const ktm_piece *piece, ktm_error *error) {
  ktm_event_reader *reader;
  KTM_TRY(ktm_event_reader_open(piece->path, self->monitor, &reader, error));
  ktm_status status = KTM_OK;
  while (status == KTM_OK && self->delivery.run.events.end < piece->ledger.events.end)
    status = copy_parcel(self, piece, reader, error);
  const ktm_event *events;
  size_t surplus = 0;
  if (status == KTM_OK) status = ktm_event_reader_next(reader, 1, &events, &surplus, error);
  ktm_event_reader_free(reader);
  if (status != KTM_OK || surplus == 0) return status;
  return ktm_fail(error, KTM_BAD_INPUT, "%s has more events than its ledger says", piece->path);
}

static ktm_status copy_events(merge *self, ktm_error *error) {
  const ktm_pieces *set = &self->events;
  KTM_TRY(ktm_destinations_check(&self->destinations, self->sum.total, self->replace, error));
  KTM_TRY(ktm_event_reader_open(set->item[0].path, NULL, &self->first_reader, error));
  self->info = *ktm_event_reader_info(self->first_reader);
  self->info.card = set->card.data;
  self->delivery = (ktm_delivery){.destinations = &self->destinations,
                                  .info = &self->info,
                                  .replace = self->replace,
                                  .run = {.total = self->sum.total,
                                          .batch_events = self->sum.batch_events,
                                          .shard = self->sum.shard,
                                          .warm_up = self->sum.warm_up}};
  KTM_TRY(ktm_delivery_begin(&self->delivery, error));
  self->packer =
      (ktm_packer){.sinks = self->delivery.packers, .sink_count = self->destinations.count};
  for (size_t i = 0; i < set->count; i++)
    KTM_TRY(copy_piece(self, &set->item[i], error));
  return ktm_delivery_finish(&self->delivery, error);
}

/* The first file becomes the sum. */
static ktm_status add_file(ktm_histograms **sum, const char *path, ktm_error *error) {
  ktm_histograms *part;
  char *ledger;
  KTM_TRY(ktm_yoda_read(path, &part, &ledger, error));
  free(ledger);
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
  ktm_buffer ledger = {0};
  ktm_ledger_write(&self->sum, &ledger);
  ktm_status status = ledger.failed ? ktm_out_of_memory(error) : KTM_OK;
  for (size_t i = 0; i < self->histograms.count && status == KTM_OK; i++)
    status = add_file(&sum, self->histograms.item[i].path, error);
  if (status == KTM_OK) status = ktm_histograms_set_card(sum, self->histograms.card.data, error);
  ktm_yoda_cross_section stated[KTM_MAX_WEIGHTS];
  ktm_shard_cross_sections(&self->sum, stated);
  if (status == KTM_OK)
    status = ktm_yoda_write(sum, self->histogram_sum, self->replace, stated, ledger.data, error);
  ktm_histograms_free(sum);
  ktm_buffer_free(&ledger);
  return status;
}

/* Those of `analyse` and `hadronize` have no ledger. The first file decides. */
static ktm_status are_plain_histograms(const char *const *paths, size_t count, bool *plain,
                                       ktm_error *error) {
  *plain = false;
  for (size_t i = 0; i < count; i++)
    if (!ktm_is_histogram_name(paths[i])) return KTM_OK;
  ktm_histograms *first;
  char *ledger;
  KTM_TRY(ktm_yoda_read(paths[0], &first, &ledger, error));
  *plain = !*ledger;
  free(ledger);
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
  ktm_parcel_free(&self.parcel);
  ktm_packer_free(&self.packer);
  ktm_delivery_free(&self.delivery);
  if (self.first_reader) ktm_event_reader_free(self.first_reader);
  ktm_pieces_free(&self.events);
  ktm_pieces_free(&self.histograms);
  ktm_lock_release(&self.histogram_lock);
  ktm_destinations_unlock(&self.destinations);
  ktm_settings_free(self.settings);
  return status;
}
