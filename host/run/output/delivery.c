#include "host/run/output/delivery.h"

#include "host/analysis/histogram_sink.h"
#include "host/base/error.h"
#include "host/io/event_sink.h"
#include "host/run/output/callback_sink.h"

static const ktm_bytes no_state = {0};

static ktm_destination_kind kind_of(const ktm_delivery *delivery, int i) {
  return delivery->destinations->item[i].kind;
}

/* Of the file or stream that begins now. */
static uint64_t planned_events(const ktm_delivery *delivery, int i) {
  ktm_event_range events = ktm_shard_events(delivery->run.shard, delivery->run.total);
  if (kind_of(delivery, i) != KTM_TO_FILE) return events.end - events.first;
  events.first = delivery->file.events.first;
  events = ktm_within_file(ktm_delivery_split(delivery), events);
  return events.end - events.first;
}

static ktm_status make_sink(const ktm_delivery *delivery, int i, bool prepare_only, ktm_bytes state,
                            ktm_sink **sink, ktm_error *error) {
  const ktm_destination *to = &delivery->destinations->item[i];
  if (to->kind == KTM_TO_CALLBACK)
    return ktm_callback_sink_alloc(delivery->destinations->options, sink, error);
  if (to->kind == KTM_TO_HISTOGRAMS)
    return ktm_histogram_sink_alloc(prepare_only ? NULL : to->path, delivery->info,
                                    delivery->replace, state.data, state.size, sink, error);
  uint64_t file = ktm_file_of(ktm_delivery_split(delivery), delivery->file.events.first);
  ktm_path path = ktm_destination_path(delivery->destinations, to, file);
  ktm_event_sink_request request = {.path = path.text,
                                    .info = delivery->info,
                                    .replace = delivery->replace,
                                    .planned_events =
                                        prepare_only ? 0 : planned_events(delivery, i),
                                    .prepare_only = prepare_only,
                                    .state = state.data,
                                    .state_bytes = state.size};
  return ktm_event_sink_open(&request, sink, error);
}

static void drop(ktm_sink **sink) {
  if (*sink) (*sink)->methods->free(*sink);
  *sink = NULL;
}

ktm_status ktm_delivery_begin(ktm_delivery *delivery, ktm_error *error) {
  delivery->file = delivery->run;
  for (int i = 0; i < delivery->destinations->count; i++)
    KTM_TRY(make_sink(delivery, i, true, no_state, &delivery->packers[i], error));
  return KTM_OK;
}

void ktm_delivery_free(ktm_delivery *delivery) {
  for (int i = 0; i < KTM_MAX_SINKS; i++) {
    drop(&delivery->sinks[i]);
    drop(&delivery->packers[i]);
  }
}

static ktm_status finish_sink(ktm_delivery *delivery, int i, ktm_error *error) {
  ktm_sink *sink = delivery->sinks[i];
  if (!sink) return KTM_OK;
  const ktm_ledger *ledger = kind_of(delivery, i) == KTM_TO_FILE ? &delivery->file : &delivery->run;
  ktm_summary summary;
  ktm_summarise(&ledger->warm_up, &ledger->tally, &summary);
  ktm_buffer line = {0};
  ktm_ledger_write(ledger, &line);
  ktm_status status = line.failed ? ktm_out_of_memory(error)
                                  : sink->methods->finish(sink, &summary, line.data, error);
  ktm_buffer_free(&line);
  drop(&delivery->sinks[i]);
  return status;
}

/* One sink's failure does not keep the others from their results. */
ktm_status ktm_delivery_finish(ktm_delivery *delivery, ktm_error *error) {
  ktm_status first = KTM_OK;
  for (int i = 0; i < delivery->destinations->count; i++) {
    bool reports = first == KTM_OK || first == KTM_PIPE_CLOSED;
    ktm_status status = finish_sink(delivery, i, reports ? error : NULL);
    if (reports && status != KTM_OK) first = status;
  }
  return first;
}

static ktm_status append_to(ktm_delivery *delivery, int i, const ktm_parcel *parcel,
                            ktm_error *error) {
  if (!delivery->sinks[i]) {
    KTM_TRY(make_sink(delivery, i, false, no_state, &delivery->sinks[i], error));
    delivery->has_unsaved_file = true;
  }
  ktm_sink *sink = delivery->sinks[i];
  return sink->methods->append(sink, parcel->parts[i].data, parcel->parts[i].size, error);
}

/* A reader may refuse events. Then those that took them no longer match the ledger, and are left
 * unfinished. */
static ktm_status append_to_readers(ktm_delivery *delivery, const ktm_parcel *parcel,
                                    ktm_error *error) {
  const ktm_destination *item = delivery->destinations->item;
  for (int i = 0; i < delivery->destinations->count; i++) {
    ktm_status status = ktm_is_on_disk(&item[i]) ? KTM_OK : append_to(delivery, i, parcel, error);
    if (status == KTM_OK) continue;
    for (int taker = 0; taker <= i; taker++)
      if (!ktm_is_on_disk(&item[taker])) drop(&delivery->sinks[taker]);
    return status;
  }
  return KTM_OK;
}

static ktm_status end_full_files(ktm_delivery *delivery, ktm_error *error) {
  ktm_event_range held = delivery->file.events;
  if (held.first == held.end || held.end - held.first != delivery->destinations->events_per_file)
    return KTM_OK;
  for (int i = 0; i < delivery->destinations->count; i++)
    if (kind_of(delivery, i) == KTM_TO_FILE) KTM_TRY(finish_sink(delivery, i, error));
  delivery->file.events.first = held.end;
  delivery->file.tally = (ktm_tally){0};
  return KTM_OK;
}

static ktm_status append_to_disk(ktm_delivery *delivery, const ktm_parcel *parcel,
                                 ktm_error *error) {
  KTM_TRY(end_full_files(delivery, error));
  for (int i = 0; i < delivery->destinations->count; i++)
    if (ktm_is_on_disk(&delivery->destinations->item[i]))
      KTM_TRY(append_to(delivery, i, parcel, error));
  return KTM_OK;
}

/* Readers come first, so that the files are still whole when one of them goes away. */
ktm_status ktm_delivery_append(ktm_delivery *delivery, const ktm_parcel *parcel, ktm_error *error) {
  KTM_TRY(append_to_readers(delivery, parcel, error));
  ktm_status status = append_to_disk(delivery, parcel, error);
  delivery->damaged = status != KTM_OK;
  KTM_TRY(status);
  ktm_ledger_extend(&delivery->run, parcel->events.end, &parcel->tally);
  ktm_ledger_extend(&delivery->file, parcel->events.end, &parcel->tally);
  return KTM_OK;
}

ktm_status ktm_delivery_save(ktm_delivery *delivery, const char *identity, const char *path,
                             ktm_error *error) {
  ktm_checkpoint checkpoint = {.identity = identity,
                               .run = delivery->run,
                               .file = delivery->file,
                               .state_count = delivery->destinations->count};
  ktm_buffer states[KTM_MAX_SINKS] = {0};
  ktm_status status = KTM_OK;
  for (int i = 0; i < checkpoint.state_count && status == KTM_OK; i++) {
    ktm_sink *sink = delivery->sinks[i];
    if (sink) status = sink->methods->save(sink, &states[i], error);
    if (states[i].failed) status = ktm_out_of_memory(error);
    checkpoint.states[i] = (ktm_bytes){states[i].data, states[i].size};
  }
  /* After a failed sync nobody knows what the disk holds. */
  delivery->damaged = status != KTM_OK;
  if (status == KTM_OK) status = ktm_checkpoint_write(path, &checkpoint, error);
  if (status == KTM_OK) delivery->has_unsaved_file = false;
  for (int i = 0; i < checkpoint.state_count; i++)
    ktm_buffer_free(&states[i]);
  return status;
}

ktm_status ktm_delivery_restore(ktm_delivery *delivery, const ktm_checkpoint *checkpoint,
                                ktm_error *error) {
  delivery->run = checkpoint->run;
  delivery->file = checkpoint->file;
  /* Whatever has the name of a later file, this run made or was allowed to replace. */
  delivery->replace = KTM_REPLACE_ALL;
  for (int i = 0; i < delivery->destinations->count; i++)
    KTM_TRY(make_sink(delivery, i, false, checkpoint->states[i], &delivery->sinks[i], error));
  return KTM_OK;
}
