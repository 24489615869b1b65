/* The public writer: an event sink, driven on the caller's thread. */
#include "host/base/error.h"
#include "host/io/event_sink.h"
#include "host/io/foreign_cross_section.h"
#include "host/io/format_limits.h"
#include "host/io/run_info.h"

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
  /* For records. */
  bool takes_records, is_foreign;
  ktm_format_limits limits;
  double pb_per_weight;
  ktm_foreign_cross_section weights_written;
  char path[];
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
                                    .without_history = true,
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

ktm_status ktm_event_writer_open_run(const char *path, const ktm_run_info *run, int overwrite,
                                     const ktm_monitor *monitor, ktm_event_writer **writer,
                                     ktm_error *error) {
  *writer = NULL;
  ktm_event_file_kind kind;
  KTM_TRY(ktm_event_file_kind_of(path, &kind, error));
  KTM_TRY(ktm_run_info_check(run, kind != KTM_HEPMC_FILE, error));
  ktm_event_writer *made = calloc(1, sizeof *made + strlen(path) + 1);
  if (!made) return ktm_out_of_memory(error);
  const int unnamed_count = run->info ? run->info->weight_count : 1;
  made->weight_count = run->weight_names ? (int)run->weight_count : unnamed_count;
  made->summary.cross_section = run->info ? run->info->normalisation : run->cross_section;
  made->takes_records = true;
  made->is_foreign = !run->info;
  made->pb_per_weight = run->pb_per_weight != 0 ? run->pb_per_weight : 1;
  made->limits = (ktm_format_limits){.path = memcpy(made->path, path, strlen(path) + 1),
                                     .monitor = monitor ? *monitor : (ktm_monitor){0},
                                     .holds = KTM_HOLDS_LES_HOUCHES};
  const ktm_event_sink_request request = {
      .path = path, .run = run, .replace = ktm_replace_if(overwrite)};
  if (ktm_request_is_for_hadrons(&request))
    made->limits.holds = kind == KTM_HDF5_FILE ? KTM_HOLDS_GRAPH : KTM_HOLDS_FINAL_STATE;
  if (kind == KTM_HEPMC_FILE) made->limits.holds = KTM_HOLDS_GRAPH;
  const ktm_status status = ktm_event_sink_open(&request, &made->sink, error);
  if (status != KTM_OK) {
    free(made);
    return status;
  }
  ktm_limits_check_run(&made->limits, run, kind != KTM_HDF5_FILE);
  *writer = made;
  return KTM_OK;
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

/* Writes either the events or the record. */
static ktm_status write_parts(ktm_event_writer *writer, const ktm_event *events,
                              const ktm_event_record *record, size_t count, ktm_error *error) {
  ktm_sink *sink = writer->sink;
  ktm_buffer *part = &writer->part;
  void **scratch = &writer->scratch;
  writer->closed = true;
  for (size_t first = 0; first < count; first += PART_EVENTS) {
    const size_t size = count - first < PART_EVENTS ? count - first : PART_EVENTS;
    part->size = 0;
    KTM_TRY(record ? sink->methods->prepare_record(sink, record, first, size, scratch, part, error)
                   : sink->methods->prepare(sink, events + first, size, scratch, part, error));
    KTM_TRY(sink->methods->append(sink, part->data, part->size, error));
  }
  writer->closed = false;
  writer->summary.events += count;
  return KTM_OK;
}

ktm_status ktm_event_writer_write(ktm_event_writer *writer, const ktm_event *events, size_t count,
                                  ktm_error *error) {
  KTM_TRY(check_open(writer, error));
  if (writer->takes_records)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "this writer takes records; ktm_event_writer_open gives "
                    "one for such events");
  for (size_t i = 0; i < count; i++) {
    const char *fault = fault_of(&events[i], writer->weight_count);
    if (fault)
      return ktm_fail(error, KTM_BAD_INPUT, "cannot write event %" PRIu64 ": %s", events[i].number,
                      fault);
  }
  return write_parts(writer, events, NULL, count, error);
}

ktm_status ktm_event_writer_write_record(ktm_event_writer *writer, const ktm_event_record *record,
                                         ktm_error *error) {
  const ktm_columns *at = &record->at;
  KTM_TRY(check_open(writer, error));
  if (!writer->takes_records)
    return ktm_fail(error, KTM_BAD_INPUT, "records need a writer from ktm_event_writer_open_run");
  if (at->count > 0 && at->weight_count != (size_t)writer->weight_count)
    return ktm_fail(error, KTM_BAD_INPUT, "the events have %zu weights, but the run of %s names %d",
                    at->weight_count, writer->path, writer->weight_count);
  KTM_TRY(ktm_limits_check_record(&writer->limits, record, error));
  for (size_t i = 0; i < at->count; i++)
    ktm_foreign_add_event(&writer->weights_written,
                          writer->pb_per_weight * at->weights[i * at->weight_count], 1);
  return write_parts(writer, NULL, record, at->count, error);
}

/* The header is written first, and another program's file tells its cross section last. */
static void warn_of_cross_section(const ktm_event_writer *writer, ktm_cross_section final) {
  const ktm_format_limits *limits = &writer->limits;
  const ktm_cross_section stated = writer->summary.cross_section;
  const ktm_cross_section mean = ktm_foreign_mean_weight(&writer->weights_written);
  const char *advice = "take the run's info once all of the source is read";
  if (writer->summary.events == 0 || limits->events_state_cross_section) return;
  if (fabs(stated.pb - final.pb) > fmax(final.error_pb, 1e-4 * fabs(final.pb)))
    ktm_warn(&limits->monitor, "%s states a cross section of %g pb, but the final one is %g pb; %s",
             writer->path, stated.pb, final.pb, advice);
  else if (limits->holds != KTM_HOLDS_GRAPH && stated.pb != 0 &&
           !ktm_cross_sections_agree(mean, stated))
    ktm_warn(&limits->monitor,
             "%s: its mean weight, %g, should be its cross section, %g pb; set the run's "
             "pb_per_weight, or %s",
             writer->path, mean.pb, stated.pb, advice);
}

ktm_status ktm_event_writer_finish(ktm_event_writer *writer, const ktm_summary *summary,
                                   ktm_error *error) {
  KTM_TRY(check_open(writer, error));
  ktm_summary stored = summary ? *summary : writer->summary;
  stored.events = writer->summary.events;
  if ((unsigned)stored.multiplicity_count > KTM_MAX_PARTONS ||
      (unsigned)stored.weight_count > KTM_MAX_WEIGHTS)
    return ktm_fail(error, KTM_BAD_INPUT, "the summary's counts are out of range");
  if (writer->is_foreign) warn_of_cross_section(writer, stored.cross_section);
  writer->closed = true;
  return writer->sink->methods->finish(writer->sink, &stored, NULL, error);
}

void ktm_event_writer_free(ktm_event_writer *writer) {
  if (!writer) return;
  if (writer->scratch) writer->sink->methods->free_scratch(writer->scratch);
  writer->sink->methods->free(writer->sink);
  ktm_buffer_free(&writer->part);
  ktm_buffer_free(&writer->limits.scratch);
  free(writer);
}
