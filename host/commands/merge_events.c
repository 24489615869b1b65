#include "host/commands/merge_events.h"

#include "host/base/error.h"
#include "host/io/event_reader.h"
#include "host/io/event_sink.h"
#include "host/io/metadata.h"
#include "host/output/mixed_sample.h"
#include "host/output/sink_set.h"

enum { EVENTS_AT_ONCE = 4096 };

typedef struct {
  const ktm_event_merge *request;
  ktm_sample_info info;
  ktm_sink_set outputs;
  ktm_block_encoder encoder;
  ktm_event_block block;
  ktm_event_record *record;    /* for hadrons; NULL for partons, which need none */
  ktm_buffer events, weights;  /* copies that are changed */
  const ktm_sample_file *file; /* that is being copied */
  ktm_event_reader *reader;
  size_t next_replaced; /* the first such segment that is still to come */
  bool warned_of_history;
} copier;

/* A file's candidates go with its first events. */
static ktm_status append(void *context, const ktm_event_block *given, ktm_error *error) {
  copier *self = context;
  const ktm_manifest *file = &self->file->manifest;
  ktm_event_block block = *given;
  ktm_tally_set_candidates(&block.tally,
                           block.events.first == file->events.first ? &file->tally : NULL);
  KTM_TRY(ktm_sink_set_append(&self->outputs, &block, error));
  const ktm_monitor *monitor = self->request->monitor;
  if (monitor && monitor->progress)
    monitor->progress(monitor->context, block.events.end, self->outputs.run.total);
  return KTM_OK;
}

/* To the sample's unit, which another version may have chosen. */
static void convert_weights(const copier *self, double *weights, size_t count) {
  if (!self->request->files->is_mixed) return;
  const ktm_sample_info *own = ktm_event_reader_info(self->reader);
  const double own_unit = own->unit_weight, unit = ktm_unit_weight_within(own, &self->info);
  if (own_unit == unit || !(own_unit > 0 && unit > 0)) return;
  for (size_t i = 0; i < count; i++)
    weights[i] = weights[i] / own_unit * unit;
}

/* These two give the events their numbers in the sample, which Les Houches does not hold. */
static ktm_status encode_partons(copier *self, const ktm_event *read, ktm_error *error) {
  const size_t count = ktm_event_count(self->block.events);
  const size_t weight_count = (size_t)read->weight_count;
  ktm_event *events = ktm_buffer_reserve(&self->events, count * sizeof *events);
  double *weights = ktm_buffer_reserve(&self->weights, count * weight_count * sizeof *weights);
  if (!events || !weights) return ktm_out_of_memory(error);
  for (size_t i = 0; i < count; i++) {
    events[i] = read[i];
    events[i].number = self->block.events.first + i;
    events[i].weights =
        memcpy(weights + i * weight_count, read[i].weights, weight_count * sizeof *weights);
  }
  convert_weights(self, weights, count * weight_count);
  return ktm_encode_block(&self->encoder, events, &self->block, error);
}

static ktm_status encode_hadrons(copier *self, ktm_error *error) {
  const ktm_columns *at = &self->record->at;
  for (size_t i = 0; i < at->count; i++)
    at->number[i] = (int64_t)(self->block.events.first + i);
  convert_weights(self, at->weights, at->count * at->weight_count);
  return ktm_encode_record_block(&self->encoder, self->record, &self->block, error);
}

/* Gives the first of the wanted events, and shortens the range to those. Hadrons go to the record,
 * in the blocks of a run. */
static ktm_status read_events(copier *self, ktm_event_range *wanted, const ktm_event **events,
                              ktm_error *error) {
  if (ktm_should_stop(self->request->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  size_t count;
  if (self->record) {
    const uint64_t block = ktm_block_events(true, EVENTS_AT_ONCE);
    const size_t limit = ktm_min_u64(ktm_event_count(*wanted), block - wanted->first % block);
    ktm_event_record_clear(self->record);
    KTM_TRY(ktm_event_reader_fill(self->reader, limit, self->record, &count, error));
  } else {
    const size_t limit = ktm_min_u64(ktm_event_count(*wanted), EVENTS_AT_ONCE);
    KTM_TRY(ktm_event_reader_next(self->reader, limit, events, &count, error));
  }
  wanted->end = wanted->first + count;
  if (count > 0) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s has fewer events than its ledger says",
                  self->file->path);
}

static ktm_status copy_up_to(copier *self, uint64_t end, ktm_error *error) {
  ktm_event_block *block = &self->block;
  while (self->outputs.run.events.end < end) {
    block->events = ktm_within_file(ktm_sink_set_split(&self->outputs),
                                    (ktm_event_range){self->outputs.run.events.end, end});
    const ktm_event *events = NULL;
    KTM_TRY(read_events(self, &block->events, &events, error));
    KTM_TRY(events ? encode_partons(self, events, error) : encode_hadrons(self, error));
    KTM_TRY(append(self, block, error));
  }
  return KTM_OK;
}

static ktm_status replace_events(copier *self, ktm_event_range events, ktm_error *error) {
  for (ktm_event_range skipped = {events.first, events.first}; skipped.end < events.end;) {
    const ktm_event *unused;
    skipped = (ktm_event_range){skipped.end, events.end};
    KTM_TRY(read_events(self, &skipped, &unused, error));
  }
  const ktm_task task = {.events = events,
                         .split = ktm_sink_set_split(&self->outputs),
                         .sinks = self->encoder.sinks,
                         .sink_count = self->encoder.sink_count};
  return ktm_make_replacement(self->request->replacer, self->request->replacement, &self->info,
                              task, append, self, error);
}

static ktm_status copy_open_file(copier *self, ktm_error *error) {
  const ktm_event_range held = self->file->manifest.events;
  const ktm_provenance *replaced = &self->request->replacement->replaced;
  for (; self->next_replaced < ktm_segment_count(replaced); self->next_replaced++) {
    const ktm_event_range all = ktm_segments(replaced)[self->next_replaced].events;
    const ktm_event_range own = ktm_common_events(all, held);
    if (ktm_event_count(own) > 0) {
      KTM_TRY(copy_up_to(self, own.first, error));
      KTM_TRY(replace_events(self, own, error));
    }
    if (all.end > held.end) break;
  }
  KTM_TRY(copy_up_to(self, held.end, error));
  const ktm_event *events;
  size_t surplus;
  KTM_TRY(ktm_event_reader_next(self->reader, 1, &events, &surplus, error));
  if (surplus == 0) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s has more events than its ledger says",
                  self->file->path);
}

static void warn_of_missing_history(copier *self) {
  const ktm_destinations *outputs = self->request->destinations;
  if (!self->record || self->warned_of_history || !ktm_event_reader_is_lhe(self->reader)) return;
  for (const ktm_destination *to = outputs->item; to < outputs->item + outputs->count; to++) {
    ktm_event_file_kind kind;
    if (to->kind == KTM_TO_HISTOGRAMS || ktm_event_file_kind_of(to->path, &kind, NULL) != KTM_OK ||
        kind == KTM_LES_HOUCHES_FILE)
      continue;
    self->warned_of_history = true;
    ktm_warn(self->request->monitor,
             "%s holds only the final state, so its events have no history and no decay vertices "
             "in %s; .hepmc and .h5 files keep them",
             self->file->path, to->path);
    return;
  }
}

static ktm_status copy_files(copier *self, ktm_error *error) {
  const ktm_sample_files *files = self->request->files;
  if (ktm_sample_has_hadrons(&self->info)) KTM_TRY(ktm_event_record_alloc(&self->record, error));
  KTM_TRY(ktm_sink_set_begin(&self->outputs, error));
  self->encoder = (ktm_block_encoder){.sinks = self->outputs.encoders,
                                      .sink_count = self->outputs.destinations->count};
  for (self->file = files->item; self->file < files->item + files->count; self->file++) {
    KTM_TRY(ktm_event_reader_open(self->file->path, self->request->monitor, &self->reader, error));
    warn_of_missing_history(self);
    const ktm_status status = copy_open_file(self, error);
    ktm_event_reader_free(self->reader);
    KTM_TRY(status);
  }
  return ktm_sink_set_finish(&self->outputs, error);
}

ktm_status ktm_merge_events(const ktm_event_merge *request, ktm_manifest *sum, ktm_error *error) {
  const ktm_sample_files *files = request->files;
  KTM_TRY(ktm_destinations_check(request->destinations, sum->total, request->replace, error));
  ktm_event_reader *header;
  KTM_TRY(ktm_event_reader_open(files->reference->path, NULL, &header, error));
  copier self = {.request = request, .info = *ktm_event_reader_info(header)};
  self.info.card = files->reference->card;
  self.outputs = (ktm_sink_set){.destinations = request->destinations,
                                .info = &self.info,
                                .monitor = request->monitor,
                                .collision = {*ktm_event_reader_beams(header), request->boson},
                                .replace = request->replace,
                                .run = {.total = sum->total,
                                        .batch_events = sum->batch_events,
                                        .shard = sum->shard,
                                        .warm_up = sum->warm_up},
                                .provenance = files->is_mixed ? &files->provenance : NULL};
  const ktm_status status = copy_files(&self, error);
  if (status == KTM_OK && files->is_mixed) *sum = self.outputs.run;
  ktm_event_block_free(&self.block);
  ktm_block_encoder_free(&self.encoder);
  ktm_sink_set_free(&self.outputs);
  ktm_event_record_free(self.record);
  ktm_buffer_free(&self.events);
  ktm_buffer_free(&self.weights);
  ktm_event_reader_free(header);
  return status;
}
