/* Les Houches and HepMC files, with their compression, encodings and records. Whatever is read
 * must be finite, must pass the checks of a record that a user builds, and must be safe to write
 * again. */
#include "host/io/columns/part.h"
#include "host/io/event_reader.h"
#include "host/io/parton_record.h"
#include "host/io/run_info.h"
#include "tests/fuzz/input_file.h"

#include <math.h>
#include <stdlib.h>

static void write_record(const ktm_format_context *file, const ktm_event_record *record) {
  ktm_buffer text = {0};
  const ktm_rows all = {0, record->at.count};
  const ktm_column_layout layout = ktm_column_layout_of(file->sample->weights.count);
  ktm_put_slice(&layout, &record->at, all, &text);
  ktm_format_context of_hadrons = *file;
  of_hadrons.has_hadrons = true;
  for (int i = 0; i < 2; i++) {
    ktm_lhe_format.record(i ? &of_hadrons : file, record, all, &text);
    ktm_hepmc_format.record(i ? &of_hadrons : file, record, all, &text);
  }
  ktm_buffer_free(&text);
}

static void check_event(const ktm_event *event, const ktm_format_context *file,
                        ktm_event_record *record) {
  if (event->weight_count != file->sample->weights.count) abort();
  for (int i = 0; i < event->weight_count; i++)
    if (!isfinite(event->weights[i])) abort();
  for (int i = 0; i < event->particle_count; i++)
    if (!isfinite(event->particles[i].momentum.e)) abort();
  ktm_buffer text = {0};
  ktm_lhe_format.events(file, event, 1, &text);
  ktm_buffer_free(&text);
  const ktm_collision collision = {file->sample->beams, file->boson};
  if (ktm_record_add_partons(record, &collision, 0, event, 1, NULL) != KTM_OK) abort();
}

/* Each is whether there were more events. */
static bool read_views(ktm_event_reader *reader, const ktm_format_context *file,
                       ktm_event_record *record) {
  const ktm_event *events;
  size_t count;
  ktm_event_reader_next(reader, 2, &events, &count, NULL);
  for (size_t i = 0; i < count; i++)
    check_event(&events[i], file, record);
  return count > 0;
}

static bool read_record(ktm_event_reader *reader, ktm_event_record *record) {
  size_t count;
  ktm_event_record *copy;
  ktm_event_reader_fill(reader, 2, record, &count, NULL);
  if (ktm_event_record_alloc(&copy, NULL) != KTM_OK ||
      ktm_event_record_append(copy, &record->view, 0, count, NULL) != KTM_OK)
    abort();
  ktm_event_record_free(copy);
  return count > 0;
}

static void read_file(const char *path, bool skip, bool as_record) {
  ktm_event_reader *reader;
  if (ktm_event_reader_open_all(path, NULL, &reader, NULL) != KTM_OK) return;
  ktm_sample sample = {0};
  ktm_run_info run = {.size = sizeof run};
  ktm_format_context file;
  ktm_event_record *record;
  if (ktm_event_reader_run_info(reader, &run, NULL) != KTM_OK ||
      ktm_describe_file(&(ktm_event_sink_request){.run = &run}, &sample, &file, NULL) != KTM_OK ||
      ktm_event_record_alloc(&record, NULL) != KTM_OK)
    abort();
  if (skip) ktm_event_reader_skip_events(reader, NULL);
  while (as_record ? read_record(reader, record) : read_views(reader, &file, record)) {
    write_record(&file, record);
    ktm_event_record_clear(record);
  }
  if (!(ktm_event_reader_pb_per_weight(reader) > 0)) abort();
  ktm_event_record_free(record);
  ktm_sample_free(&sample);
  ktm_event_reader_free(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  read_file(input_file(data, size), size % 8 == 0, size % 4 != 2);
  return 0;
}
