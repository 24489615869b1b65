#include "host/output/sink_set.h"

#include "host/analysis/histogram_sink.h"
#include "host/base/error.h"
#include "host/io/event_sink.h"
#include "host/output/callback_sink.h"

static const ktm_bytes no_state = {0};

static ktm_destination_kind kind_of(const ktm_sink_set *outputs, int i) {
  return outputs->destinations->item[i].kind;
}

/* Of the file or stream that begins now. */
static uint64_t planned_events(const ktm_sink_set *outputs, int i) {
  ktm_event_range events = ktm_shard_events(outputs->run.shard, outputs->run.total);
  if (kind_of(outputs, i) != KTM_TO_FILE) return ktm_event_count(events);
  events.first = outputs->file.events.first;
  events = ktm_within_file(ktm_sink_set_split(outputs), events);
  return ktm_event_count(events);
}

/* A header names the version of its first event. */
static ktm_version_text version_at(const ktm_provenance *provenance, uint64_t event) {
  const ktm_segment *segment = ktm_segments(provenance),
                    *last = segment + ktm_segment_count(provenance) - 1;
  while (segment < last && segment->events.end <= event)
    segment++;
  return ktm_version_to_text(segment->version);
}

static ktm_status make_sink(const ktm_sink_set *outputs, int i, bool prepare_only, ktm_bytes state,
                            ktm_sink **sink, ktm_error *error) {
  const ktm_destination *to = &outputs->destinations->item[i];
  if (to->kind == KTM_TO_CALLBACK)
    return ktm_callback_sink_alloc(outputs->destinations->options, sink, error);
  if (to->kind == KTM_TO_HISTOGRAMS)
    return ktm_histogram_sink_alloc(prepare_only ? NULL : to->path, outputs->info, outputs->replace,
                                    state.data, state.size, sink, error);
  uint64_t file = ktm_file_of(ktm_sink_set_split(outputs), outputs->file.events.first);
  ktm_path path = ktm_destination_path(outputs->destinations, to, file);
  ktm_sample_info info = *outputs->info;
  ktm_version_text version;
  if (outputs->provenance) {
    version = version_at(outputs->provenance, outputs->file.events.first);
    info.version = version.text;
  }
  ktm_event_sink_request request = {.path = path.text,
                                    .info = &info,
                                    .collision = &outputs->collision,
                                    .replace = outputs->replace,
                                    .monitor = outputs->monitor,
                                    .planned_events = prepare_only ? 0 : planned_events(outputs, i),
                                    .prepare_only = prepare_only,
                                    .state = state.data,
                                    .state_bytes = state.size};
  return ktm_event_sink_open(&request, sink, error);
}

static void drop(ktm_sink **sink) {
  if (*sink) (*sink)->methods->free(*sink);
  *sink = NULL;
}

ktm_status ktm_sink_set_begin(ktm_sink_set *outputs, ktm_error *error) {
  outputs->file = outputs->run;
  for (int i = 0; i < outputs->destinations->count; i++)
    KTM_TRY(make_sink(outputs, i, true, no_state, &outputs->encoders[i], error));
  return KTM_OK;
}

void ktm_sink_set_free(ktm_sink_set *outputs) {
  for (int i = 0; i < KTM_MAX_SINKS; i++) {
    drop(&outputs->sinks[i]);
    drop(&outputs->encoders[i]);
  }
}

static ktm_status finish_sink(ktm_sink_set *outputs, int i, ktm_error *error) {
  ktm_sink *sink = outputs->sinks[i];
  if (!sink) return KTM_OK;
  const ktm_manifest *manifest =
      kind_of(outputs, i) == KTM_TO_FILE ? &outputs->file : &outputs->run;
  ktm_summary summary;
  ktm_summarise(&manifest->warm_up, &manifest->tally, &summary);
  ktm_buffer line = {0};
  ktm_provenance held = {0};
  if (outputs->provenance) ktm_provenance_add_within(&held, outputs->provenance, manifest->events);
  ktm_manifest_write(manifest, &held, &line);
  ktm_provenance_free(&held);
  ktm_status status = line.failed ? ktm_out_of_memory(error)
                                  : sink->methods->finish(sink, &summary, line.data, error);
  ktm_buffer_free(&line);
  drop(&outputs->sinks[i]);
  return status;
}

/* One sink's failure does not keep the others from their results. */
ktm_status ktm_sink_set_finish(ktm_sink_set *outputs, ktm_error *error) {
  ktm_status first = KTM_OK;
  for (int i = 0; i < outputs->destinations->count; i++) {
    bool reports = first == KTM_OK || first == KTM_PIPE_CLOSED;
    ktm_status status = finish_sink(outputs, i, reports ? error : NULL);
    if (reports && status != KTM_OK) first = status;
  }
  return first;
}

static ktm_status append_to(ktm_sink_set *outputs, int i, const ktm_event_block *block,
                            ktm_error *error) {
  ktm_sink *sink = outputs->sinks[i];
  if (!sink) {
    KTM_TRY(make_sink(outputs, i, false, no_state, &sink, error));
    outputs->sinks[i] = sink;
    outputs->has_unsaved_file = true;
  }
  return sink->methods->append(sink, block->parts[i].data, block->parts[i].size, error);
}

/* A reader may refuse events. Then those that took them no longer match the manifest, and are left
 * unfinished. */
static ktm_status append_to_readers(ktm_sink_set *outputs, const ktm_event_block *block,
                                    ktm_error *error) {
  const ktm_destination *item = outputs->destinations->item;
  for (int i = 0; i < outputs->destinations->count; i++) {
    ktm_status status = ktm_is_on_disk(&item[i]) ? KTM_OK : append_to(outputs, i, block, error);
    if (status == KTM_OK) continue;
    for (int taker = 0; taker <= i; taker++)
      if (!ktm_is_on_disk(&item[taker])) drop(&outputs->sinks[taker]);
    return status;
  }
  return KTM_OK;
}

static ktm_status end_full_files(ktm_sink_set *outputs, ktm_error *error) {
  ktm_event_range held = outputs->file.events;
  if (held.first == held.end || ktm_event_count(held) != outputs->destinations->events_per_file)
    return KTM_OK;
  for (int i = 0; i < outputs->destinations->count; i++)
    if (kind_of(outputs, i) == KTM_TO_FILE) KTM_TRY(finish_sink(outputs, i, error));
  outputs->file.events.first = held.end;
  outputs->file.tally = (ktm_tally){0};
  return KTM_OK;
}

static ktm_status append_to_disk(ktm_sink_set *outputs, const ktm_event_block *block,
                                 ktm_error *error) {
  KTM_TRY(end_full_files(outputs, error));
  for (int i = 0; i < outputs->destinations->count; i++)
    if (ktm_is_on_disk(&outputs->destinations->item[i]))
      KTM_TRY(append_to(outputs, i, block, error));
  return KTM_OK;
}

/* Readers come first, so that the files are still whole when one of them goes away. */
ktm_status ktm_sink_set_append(ktm_sink_set *outputs, const ktm_event_block *block,
                               ktm_error *error) {
  KTM_TRY(append_to_readers(outputs, block, error));
  ktm_status status = append_to_disk(outputs, block, error);
  outputs->damaged = status != KTM_OK;
  KTM_TRY(status);
  ktm_manifest_extend(&outputs->run, block->events.end, &block->tally);
  ktm_manifest_extend(&outputs->file, block->events.end, &block->tally);
  return KTM_OK;
}

ktm_status ktm_sink_set_save(ktm_sink_set *outputs, const char *identity, const char *path,
                             ktm_error *error) {
  ktm_checkpoint checkpoint = {.identity = identity,
                               .run = outputs->run,
                               .file = outputs->file,
                               .state_count = outputs->destinations->count};
  if (outputs->provenance) checkpoint.provenance = *outputs->provenance;
  ktm_buffer states[KTM_MAX_SINKS] = {0};
  ktm_status status = KTM_OK;
  for (int i = 0; i < checkpoint.state_count && status == KTM_OK; i++) {
    ktm_sink *sink = outputs->sinks[i];
    if (sink) status = sink->methods->save(sink, &states[i], error);
    if (states[i].failed) status = ktm_out_of_memory(error);
    checkpoint.states[i] = (ktm_bytes){states[i].data, states[i].size};
  }
  /* After a failed sync nobody knows what the disk holds. */
  outputs->damaged = status != KTM_OK;
  if (status == KTM_OK) status = ktm_checkpoint_write(path, &checkpoint, error);
  if (status == KTM_OK) outputs->has_unsaved_file = false;
  for (int i = 0; i < checkpoint.state_count; i++)
    ktm_buffer_free(&states[i]);
  return status;
}

ktm_status ktm_sink_set_restore(ktm_sink_set *outputs, const ktm_checkpoint *checkpoint,
                                ktm_error *error) {
  outputs->run = checkpoint->run;
  outputs->file = checkpoint->file;
  /* Whatever has the name of a later file, this run made or was allowed to replace. */
  outputs->replace = KTM_REPLACE_ALL;
  for (int i = 0; i < outputs->destinations->count; i++)
    KTM_TRY(make_sink(outputs, i, false, checkpoint->states[i], &outputs->sinks[i], error));
  return KTM_OK;
}
