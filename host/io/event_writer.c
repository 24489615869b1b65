/* The public writer: an event sink, driven on the caller's thread. */
#include "host/base/error.h"
#include "host/io/event_sink.h"
#include "host/io/format.h"
#include "ktmerge/event_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Bounds the memory that one call takes. */
enum { PART_EVENTS = 1024 };

struct ktm_event_writer {
  ktm_sink *sink;
  void *scratch;
  ktm_buffer part;
  int weight_count;
  bool closed;
  ktm_summary summary;
};

ktm_status ktm_event_writer_check(const char *path, int overwrite, ktm_error *error) {
  return ktm_event_sink_check(path, ktm_replace_if(overwrite), error);
}

ktm_status ktm_event_writer_open_with(const char *path, const ktm_sample_info *info,
                                      const ktm_writer_options *options, int overwrite,
                                      ktm_event_writer **writer, ktm_error *error) {
  *writer = NULL;
  if (!options || options->size != sizeof *options)
    return ktm_fail(error, KTM_BAD_INPUT, "set the options' size to sizeof(ktm_writer_options)");
  ktm_event_writer *made = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  made->weight_count = options->weight_names ? (int)options->weight_count : info->weight_count;
  made->summary.cross_section = info->normalisation;
  ktm_event_sink_request request = {.path = path,
                                    .info = info,
                                    .options = options,
                                    .replace = ktm_replace_if(overwrite),
                                    .planned_events = options->planned_events};
  ktm_status status = ktm_event_sink_open(&request, &made->sink, error);
  if (status != KTM_OK) free(made);
  *writer = status == KTM_OK ? made : NULL;
  return status;
}

ktm_status ktm_event_writer_open(const char *path, const ktm_sample_info *info, int overwrite,
                                 ktm_event_writer **writer, ktm_error *error) {
  const ktm_writer_options none = {.size = sizeof none};
  return ktm_event_writer_open_with(path, info, &none, overwrite, writer, error);
}

static bool all_finite(const ktm_particle *particles, int count) {
  double sum = 0;
  for (const ktm_particle *p = particles; count-- > 0; p++)
    sum += p->momentum.e + p->momentum.px + p->momentum.py + p->momentum.pz + p->mass;
  return isfinite(sum);
}

/* Why the readers would refuse the event, or NULL. */
static const char *fault_of(const ktm_event *event, int weight_count) {
  if (event->weight_count != weight_count) return "its number of weights is not the file's";
  /* The file adds the beams, the boson and the hard partons. */
  if (event->particle_count < 0 || event->particle_count > KTM_MAX_PARTICLES - KTM_MAX_PARTONS - 3)
    return "its number of particles is out of range";
  if (event->hard_count < 0 || event->hard_count > KTM_MAX_PARTONS)
    return "its number of hard partons is out of range";
  double sum = event->beam_energy[0] + event->beam_energy[1] + event->scale + event->alpha_s;
  for (int i = 0; i < weight_count; i++)
    sum += event->weights[i];
  bool finite = isfinite(sum) && all_finite(event->particles, event->particle_count) &&
                (!event->hard || all_finite(event->hard, event->hard_count));
  return finite ? NULL : "it holds a number that is not finite";
}

static ktm_status check_open(const ktm_event_writer *writer, ktm_error *error) {
  return writer->closed ? ktm_fail(error, KTM_BAD_INPUT, "the writer has finished or failed")
                        : KTM_OK;
}

ktm_status ktm_event_writer_write(ktm_event_writer *writer, const ktm_event *events, size_t count,
                                  ktm_error *error) {
  KTM_TRY(check_open(writer, error));
  for (size_t i = 0; i < count; i++) {
    const char *fault = fault_of(&events[i], writer->weight_count);
    if (fault)
      return ktm_fail(error, KTM_BAD_INPUT, "cannot write event %" PRIu64 ": %s", events[i].number,
                      fault);
  }
  ktm_sink *sink = writer->sink;
  writer->closed = true;
  for (size_t first = 0; first < count; first += PART_EVENTS) {
    size_t size = count - first < PART_EVENTS ? count - first : PART_EVENTS;
    ktm_buffer *part = &writer->part;
    part->size = 0;
    KTM_TRY(sink->methods->prepare(sink, events + first, size, &writer->scratch, part, error));
    KTM_TRY(sink->methods->append(sink, part->data, part->size, error));
  }
  writer->closed = false;
  writer->summary.events += count;
  return KTM_OK;
}

ktm_status ktm_event_writer_finish(ktm_event_writer *writer, const ktm_summary *summary,
                                   ktm_error *error) {
  KTM_TRY(check_open(writer, error));
  ktm_summary stored = summary ? *summary : writer->summary;
  stored.events = writer->summary.events;
  if ((unsigned)stored.multiplicity_count > KTM_MAX_PARTONS ||
      (unsigned)stored.weight_count > KTM_MAX_WEIGHTS)
    return ktm_fail(error, KTM_BAD_INPUT, "the summary's counts are out of range");
  writer->closed = true;
  return writer->sink->methods->finish(writer->sink, &stored, NULL, error);
}

void ktm_event_writer_free(ktm_event_writer *writer) {
  if (!writer) return;
  if (writer->scratch) writer->sink->methods->free_scratch(writer->scratch);
  writer->sink->methods->free(writer->sink);
  ktm_buffer_free(&writer->part);
  free(writer);
}
