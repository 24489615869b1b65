/* Les Houches and HepMC files, with their compression, encodings and records. Whatever is read
 * must be finite, and must be safe to write again. */
#include "host/io/event_reader.h"
#include "host/io/format.h"
#include "tests/fuzz/input_file.h"

#include <math.h>
#include <stdlib.h>

static void check_event(const ktm_event *event, const ktm_sample *sample) {
  if (event->weight_count != sample->weights.count) abort();
  for (int i = 0; i < event->weight_count; i++)
    if (!isfinite(event->weights[i])) abort();
  for (int i = 0; i < event->particle_count; i++)
    if (!isfinite(event->particles[i].momentum.e)) abort();
  ktm_buffer text = {0};
  ktm_lhe_format.events(sample, event, 1, &text);
  ktm_hepmc_format.events(sample, event, 1, &text);
  ktm_buffer_free(&text);
}

static void read_file(const char *path, bool skip) {
  ktm_event_reader *reader;
  ktm_error error;
  if (ktm_event_reader_open_all(path, NULL, &reader, &error) != KTM_OK) return;
  ktm_sample sample = {0};
  ktm_writer_options options = {.beams = ktm_event_reader_beams(reader)};
  options.weight_names = ktm_event_reader_weight_names(reader, &options.weight_count);
  if (ktm_sample_copy_with(ktm_event_reader_info(reader), &options, &sample, &error) != KTM_OK)
    abort();
  if (skip) ktm_event_reader_skip_events(reader, &error);
  const ktm_event *events;
  size_t count;
  while (ktm_event_reader_next(reader, 2, &events, &count, &error) == KTM_OK && count > 0)
    for (size_t i = 0; i < count; i++)
      check_event(&events[i], &sample);
  if (!(ktm_event_reader_pb_per_weight(reader) > 0)) abort();
  ktm_sample_free(&sample);
  ktm_event_reader_free(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  read_file(input_file(data, size), size % 8 == 0);
  return 0;
}
