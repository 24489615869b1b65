#include "host/output/unsaved_events.h"

#include "host/analysis/histogram_sink.h"
#include "host/base/error.h"
#include "host/io/columns/state.h"
#include "host/io/event_reader.h"
#include "host/io/event_sink.h"
#include "host/io/spool.h"
#include "host/io/whole_events.h"
#include "host/output/stored_part.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  int index; /* among the destinations */
  ktm_stored_file stored;
  ktm_output_mark mark;
  bool is_finished_hdf5;    /* of this run */
  uint64_t finished_events; /* in that, after the checkpoint */
  ktm_cut cut;
  ktm_buffer open_rows; /* of a file of columns, at the cut */
} event_file;

typedef struct {
  const ktm_sample_info *info;
  const ktm_monitor *monitor;
  ktm_checkpoint *checkpoint;
  event_file files[KTM_MAX_SINKS];
  int file_count, histogram_index;
  ktm_tally tally;
  ktm_sink *histograms; /* NULL if the run has none */
} search;

static void inspect_finished_hdf5(const ktm_manifest *saved, event_file *file) {
  ktm_event_reader *reader;
  if (ktm_event_reader_open(file->stored.readable.text, NULL, &reader, NULL) != KTM_OK) return;
  ktm_manifest held;
  file->is_finished_hdf5 =
      ktm_event_reader_skip_events(reader, NULL) == KTM_OK &&
      ktm_manifest_read(ktm_event_reader_manifest(reader), "", &held, NULL, NULL) == KTM_OK &&
      ktm_same_warm_up(&held.warm_up, &saved->warm_up) &&
      held.events.first == saved->events.first && held.events.end >= saved->events.end &&
      held.total == saved->total;
  if (file->is_finished_hdf5) file->finished_events = held.events.end - saved->events.end;
  ktm_event_reader_free(reader);
}

/* It removed its rows when it was finished. Those that are there again may be only the first. */
static bool rests_on_finished_hdf5(const event_file *file) {
  return file->is_finished_hdf5 && (file->finished_events > 0 || !*file->stored.growing.text);
}

static ktm_status find_files(search *self, const ktm_destinations *destinations, ktm_error *error) {
  self->histogram_index = -1;
  for (int i = 0; i < destinations->count; i++) {
    if (destinations->item[i].kind == KTM_TO_HISTOGRAMS) self->histogram_index = i;
    if (destinations->item[i].kind != KTM_TO_FILE) continue;
    event_file *file = &self->files[self->file_count++];
    file->index = i;
    file->stored = ktm_stored_file_of(destinations, &destinations->item[i], self->checkpoint);
    const ktm_bytes state = self->checkpoint->states[i];
    const size_t mark_bytes = file->stored.has_columns ? sizeof file->mark : state.size;
    KTM_TRY(
        ktm_output_mark_read(state.data, mark_bytes, file->stored.path.text, &file->mark, error));
    if (file->stored.is_lheh5 && *file->stored.readable.text)
      inspect_finished_hdf5(&self->checkpoint->file, file);
    if (!file->is_finished_hdf5 && !*file->stored.growing.text)
      return ktm_fail(error, KTM_BAD_INPUT, "cannot resume %s: it is from another run",
                      file->stored.path.text);
  }
  return KTM_OK;
}

static ktm_status take_events(search *self, const ktm_event *events, size_t count,
                              ktm_error *error) {
  ktm_tally_events(&self->tally, events, count);
  return self->histograms ? ktm_histogram_sink_fill(self->histograms, events, count, error)
                          : KTM_OK;
}

static ktm_status walk_spool(search *self, event_file *file, uint64_t limit, bool take,
                             ktm_error *error) {
  const char *name = file->stored.growing.text;
  ktm_spool_reader reader;
  ktm_status status =
      ktm_spool_open(name, file->mark.size, self->info->weight_count, &reader, error);
  for (file->cut.events = 0;
       status == KTM_OK && file->cut.events < limit && ktm_spool_next(&reader); file->cut.events++)
    if (take) status = take_events(self, &reader.event, 1, error);
  file->cut.size = reader.size;
  KTM_TRY(ktm_spool_close(&reader, name, error));
  return status;
}

static ktm_status find_cut(search *self, event_file *file, uint64_t limit, ktm_error *error) {
  if (file->stored.has_columns)
    return ktm_last_cut_in_columns(file->stored.growing.text, file->mark.size,
                                   self->checkpoint->file.tally.events, limit, &file->cut,
                                   &file->open_rows, error);
  if (!file->stored.is_lheh5)
    return ktm_last_cut_in_text(file->stored.growing.text,
                                ktm_event_file_extension(file->stored.path.text), file->mark.size,
                                limit, &file->cut, error);
  if (!rests_on_finished_hdf5(file)) return walk_spool(self, file, limit, false, error);
  const bool takes_all = file->finished_events > 0 && file->finished_events <= limit;
  file->cut = takes_all ? (ktm_cut){file->finished_events, KTM_WHOLE_HDF5_FILE}
                        : (ktm_cut){0, file->mark.size};
  return KTM_OK;
}

/* Lowers *count until every file can be cut after so many events. */
static ktm_status agree_on_cut(search *self, uint64_t *count, ktm_error *error) {
  for (int i = 0, agreed = 0; agreed < self->file_count; i = (i + 1) % self->file_count) {
    KTM_TRY(find_cut(self, &self->files[i], *count, error));
    agreed = self->files[i].cut.events == *count ? agreed + 1 : 1;
    *count = self->files[i].cut.events;
  }
  return KTM_OK;
}

/* An event that cannot be read ends the unsaved ones, and is no failure. */
static ktm_status read_file(search *self, const char *name, uint64_t count, ktm_error *error) {
  const uint64_t saved = self->checkpoint->file.tally.events;
  ktm_event_reader *reader;
  KTM_TRY(ktm_event_reader_open(name, NULL, &reader, error));
  ktm_status status = KTM_OK;
  size_t got = 0;
  for (uint64_t next = 0; next < saved + count && status == KTM_OK; next += got) {
    const ktm_event *events;
    status = ktm_should_stop(self->monitor)
                 ? ktm_fail(error, KTM_STOPPED, "stopped")
                 : ktm_event_reader_next(reader, (next < saved ? saved : saved + count) - next,
                                         &events, &got, error);
    if (status == KTM_BAD_INPUT && next >= saved) status = KTM_OK;
    if (status != KTM_OK || got == 0) break;
    if (next >= saved) status = take_events(self, events, got, error);
  }
  ktm_event_reader_free(reader);
  return status;
}

static void drop_histograms(search *self) {
  if (self->histograms) self->histograms->methods->free(self->histograms);
  self->histograms = NULL;
}

/* Rows are the best source, since a reader can start in their middle. */
static ktm_status read_events(search *self, uint64_t count, ktm_error *error) {
  self->tally = (ktm_tally){0};
  drop_histograms(self);
  if (count == 0) return KTM_OK;
  if (self->histogram_index >= 0) {
    const ktm_bytes state = self->checkpoint->states[self->histogram_index];
    KTM_TRY(ktm_histogram_sink_alloc(NULL, self->info, KTM_REPLACE_NOTHING, state.data, state.size,
                                     &self->histograms, error));
  }
  for (event_file *file = self->files; file < self->files + self->file_count; file++)
    if (file->stored.is_lheh5 && !rests_on_finished_hdf5(file))
      return walk_spool(self, file, count, true, error);
  return read_file(self, self->files[0].stored.readable.text, count, error);
}

static ktm_status move_marks(search *self, ktm_unsaved_events *unsaved, ktm_error *error) {
  unsaved->files_are_closed = true;
  for (event_file *file = self->files; file < self->files + self->file_count; file++) {
    const ktm_stored_file *stored = &file->stored;
    /* The sink makes the rows of a finished HDF5 file again, and checks the mark itself. */
    if (file->is_finished_hdf5 && (file->cut.events == 0 || rests_on_finished_hdf5(file)))
      file->mark.size = file->cut.size;
    else
      KTM_TRY(ktm_output_move_mark(stored->growing.text, &file->mark, file->cut.size, error));
    ktm_buffer *state = &unsaved->states[file->index];
    /* Without new events, the checkpoint's open rows stay, and with them its whole state. */
    if (!stored->has_columns || file->cut.events > 0) {
      ktm_buffer_append(state, &file->mark, sizeof file->mark);
      if (stored->has_columns) ktm_buffer_append(state, file->open_rows.data, file->open_rows.size);
    }
    unsaved->files_are_closed &=
        stored->is_lheh5 ? !*stored->growing.text && file->cut.events == file->finished_events
                         : stored->growing.is_final;
  }
  return KTM_OK;
}

static ktm_status advance(search *self, ktm_unsaved_events *unsaved, ktm_error *error) {
  ktm_checkpoint *checkpoint = self->checkpoint;
  KTM_TRY(move_marks(self, unsaved, error));
  if (self->histograms)
    KTM_TRY(self->histograms->methods->save(self->histograms,
                                            &unsaved->states[self->histogram_index], error));
  for (int i = 0; i < checkpoint->state_count; i++) {
    const ktm_buffer *state = &unsaved->states[i];
    if (state->failed) return ktm_out_of_memory(error);
    if (state->size) checkpoint->states[i] = (ktm_bytes){state->data, state->size};
  }
  const uint64_t end = checkpoint->run.events.end + self->tally.events;
  ktm_manifest_extend(&checkpoint->run, end, &self->tally);
  ktm_manifest_extend(&checkpoint->file, end, &self->tally);
  return KTM_OK;
}

static ktm_status take_all(search *self, const ktm_destinations *destinations,
                           ktm_unsaved_events *unsaved, ktm_error *error) {
  KTM_TRY(find_files(self, destinations, error));
  const ktm_manifest *run = &self->checkpoint->run;
  const ktm_event_range planned =
      ktm_within_file((ktm_split){run->events.first, destinations->events_per_file},
                      (ktm_event_range){self->checkpoint->file.events.first,
                                        ktm_shard_events(run->shard, run->total).end});
  uint64_t count =
      self->file_count && planned.end > run->events.end ? planned.end - run->events.end : 0;
  for (bool all_read = false; !all_read; count = self->tally.events) {
    KTM_TRY(agree_on_cut(self, &count, error));
    KTM_TRY(read_events(self, count, error));
    all_read = self->tally.events == count;
  }
  if (count > 0)
    ktm_note(self->monitor,
             "keeping %" PRIu64 " events that were written after the last checkpoint", count);
  return advance(self, unsaved, error);
}

ktm_status ktm_take_unsaved_events(const ktm_destinations *destinations,
                                   const ktm_sample_info *info, const ktm_monitor *monitor,
                                   ktm_checkpoint *checkpoint, ktm_unsaved_events *unsaved,
                                   ktm_error *error) {
  search *self = calloc(1, sizeof *self);
  if (!self) return ktm_out_of_memory(error);
  self->info = info;
  self->monitor = monitor;
  self->checkpoint = checkpoint;
  const ktm_status status = take_all(self, destinations, unsaved, error);
  drop_histograms(self);
  for (int i = 0; i < self->file_count; i++)
    ktm_buffer_free(&self->files[i].open_rows);
  free(self);
  return status;
}

void ktm_unsaved_events_free(ktm_unsaved_events *unsaved) {
  for (int i = 0; i < KTM_MAX_SINKS; i++)
    ktm_buffer_free(&unsaved->states[i]);
}
