/* Writes LHEH5. A kill or a full disk can ruin an HDF5 file, and the library serves one thread at a
 * time. So the workers make plain rows, which go to a spool that resumes like any other output.
 * Only `finish` calls the library. */
#include "host/io/columns/sink.h"
#include "host/io/hdf5/entry.h"
#include "host/io/hdf5/layout.h"
#include "host/io/les_houches.h"
#include "host/io/run_info.h"
#include "host/io/spool.h"
#include "ktmerge/event_file.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
  ktm_sink base;
  ktm_sample sample;
  ktm_format_context file;
  ktm_output *spool, *result;
  char path[];
} hdf5_sink;

static ktm_status refuse_stream(const char *path, ktm_error *error) {
  if (!ktm_output_is_stream(path)) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "cannot write %s: HDF5 needs a regular file", path);
}

ktm_status ktm_hdf5_sink_check(const char *path, ktm_replace replace, ktm_error *error) {
  KTM_TRY(refuse_stream(path, error));
  KTM_TRY(ktm_output_check(path, replace, error));
  return ktm_output_check(ktm_spool_path(path).text, replace, error);
}

/* Inlined, so that what is constant in a ktm_event's rows costs nothing. */
static inline __attribute__((always_inline)) void spool_particle(ktm_lhe_row from,
                                                                 ktm_buffer *out) {
  const ktm_particle *particle = &from.particle;
  const ktm_momentum *p = &particle->momentum;
  const ktm_h5_particle row = {particle->id,
                               from.status,
                               {from.mothers[0], from.mothers[1]},
                               particle->colour,
                               particle->anticolour,
                               p->px,
                               p->py,
                               p->pz,
                               p->e,
                               particle->mass,
                               from.lifetime,
                               from.spin};
  ktm_buffer_append(out, &row, sizeof row);
}

static inline void spool_opening(ktm_lhe_event event, ktm_buffer *out) {
  const ktm_h5_spooled head = {.partons = event.hard_count,
                               .row = {.process = 1,
                                       .particles = event.particle_count,
                                       .trials = 1,
                                       .scale = event.scale,
                                       .factorisation_scale = event.scale,
                                       .renormalisation_scale = event.scale,
                                       .alpha = event.alpha,
                                       .alpha_s = event.alpha_s}};
  ktm_buffer_append(out, &head, sizeof head);
  ktm_buffer_append(out, event.weights, (size_t)event.weight_count * sizeof(double));
}

static ktm_status prepare(const ktm_sink *base, const ktm_event *events, size_t count,
                          void **scratch, ktm_buffer *part, ktm_error *error) {
  (void)scratch;
  const ktm_sample *sample = &((const hdf5_sink *)base)->sample;
  for (const ktm_event *event = events; event < events + count; event++) {
    spool_opening(ktm_lhe_event_of(sample, event), part);
    for (int i = 0; i < 2; i++)
      spool_particle(ktm_lhe_beam(sample, event, i), part);
    for (int i = 0; i < event->particle_count; i++)
      spool_particle(ktm_lhe_final(&event->particles[i]), part);
  }
  return part->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status prepare_record(const ktm_sink *base, const ktm_event_record *record, size_t first,
                                 size_t count, void **scratch, ktm_buffer *part, ktm_error *error) {
  (void)scratch;
  ktm_buffer memory = {0};
  for (size_t index = first; index < first + count; index++) {
    ktm_lhe_event event;
    const ktm_lhe_row *rows =
        ktm_lhe_rows_of(&((const hdf5_sink *)base)->file, &record->at, index, &memory, &event);
    if (!rows) break;
    spool_opening(event, part);
    for (int i = 0; i < event.particle_count; i++)
      spool_particle(rows[i], part);
  }
  part->failed |= memory.failed;
  ktm_buffer_free(&memory);
  return part->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status append(ktm_sink *base, const void *part, size_t bytes, ktm_error *error) {
  return ktm_output_write(((hdf5_sink *)base)->spool, part, bytes, error);
}

static ktm_status save(ktm_sink *base, ktm_buffer *state, ktm_error *error) {
  return ktm_output_save(((hdf5_sink *)base)->spool, state, error);
}

static ktm_status finish(ktm_sink *base, const ktm_summary *summary, const char *manifest,
                         ktm_error *error) {
  hdf5_sink *sink = (hdf5_sink *)base;
  ktm_buffer block = {0};
  ktm_summary_write_metadata(summary, manifest, &block);
  const char *metadata[KTM_METADATA_BLOCKS] = {[KTM_METADATA_CARD] = sink->sample.info.card,
                                               [KTM_METADATA_SAMPLE] = sink->sample.metadata.data,
                                               [KTM_METADATA_SUMMARY] = block.data,
                                               [KTM_METADATA_MANIFEST] = manifest ? manifest : ""};
  bool written =
      !block.failed && ktm_hdf5_write(ktm_output_partial_name(sink->spool), &sink->sample, metadata,
                                      ktm_output_partial_name(sink->result));
  const char *cause = errno ? strerror(errno) : "the HDF5 library failed";
  ktm_buffer_free(&block);
  if (!written) return ktm_fail(error, KTM_FAILED, "cannot write %s: %s", sink->path, cause);
  KTM_TRY(ktm_output_commit(sink->result, error));
  ktm_output_discard(sink->spool);
  return KTM_OK;
}

static void free_sink(ktm_sink *base) {
  hdf5_sink *sink = (hdf5_sink *)base;
  ktm_output_free(sink->spool);
  ktm_output_free(sink->result);
  ktm_sample_free(&sink->sample);
  free(sink);
}

static ktm_status spool_again(hdf5_sink *sink, ktm_event_reader *reader, uint64_t bytes,
                              ktm_error *error) {
  ktm_buffer rows = {0};
  ktm_status status = KTM_OK;
  for (uint64_t done = 0; done < bytes && status == KTM_OK; done += rows.size) {
    const ktm_event *events;
    size_t count;
    rows.size = 0;
    status = ktm_event_reader_next(reader, SIZE_MAX, &events, &count, error);
    if (count == 0) break;
    status = prepare(&sink->base, events, count, NULL, &rows, error);
    if (status == KTM_OK) status = append(&sink->base, rows.data, rows.size, error);
  }
  ktm_buffer_free(&rows);
  return status;
}

/* A sink that finished has removed its spool, but its file holds every bit of it. */
static ktm_status restore_spool(hdf5_sink *sink, const ktm_output_mark *mark, ktm_error *error) {
  ktm_event_reader *reader;
  KTM_TRY(ktm_event_reader_open(sink->path, NULL, &reader, error));
  ktm_status status = KTM_OK;
  if (strcmp(ktm_event_reader_info(reader)->card, sink->sample.info.card) != 0)
    status = ktm_fail(error, KTM_BAD_INPUT, "cannot resume %s: it is from another run", sink->path);
  if (status == KTM_OK)
    status = ktm_output_open(ktm_spool_path(sink->path).text, KTM_REPLACE_PARTIAL, NULL,
                             &sink->spool, error);
  if (status == KTM_OK) status = spool_again(sink, reader, mark->size, error);
  ktm_event_reader_free(reader);
  ktm_buffer unused = {0};
  if (status == KTM_OK && mark->size != KTM_WHOLE_HDF5_FILE)
    status = ktm_output_rewind(sink->spool, mark, error);
  if (status == KTM_OK) status = ktm_output_save(sink->spool, &unused, error);
  ktm_buffer_free(&unused);
  /* The run is unfinished again, and must not look otherwise. */
  if (status == KTM_OK) unlink(sink->path);
  return status;
}

/* The library still has a file open that it failed to write, and would refuse the same inode. */
static ktm_status open_new_result(hdf5_sink *sink, ktm_error *error) {
  KTM_TRY(ktm_output_open(sink->path, KTM_REPLACE_ALL, NULL, &sink->result, error));
  ktm_output_discard(sink->result);
  ktm_output_free(sink->result);
  sink->result = NULL;
  return ktm_output_open(sink->path, KTM_REPLACE_ALL, NULL, &sink->result, error);
}

static ktm_status resume(hdf5_sink *sink, const ktm_event_sink_request *request, ktm_error *error) {
  ktm_output_mark mark;
  KTM_TRY(ktm_output_mark_read(request->state, request->state_bytes, sink->path, &mark, error));
  KTM_TRY(open_new_result(sink, error));
  ktm_status status =
      ktm_output_reopen(ktm_spool_path(sink->path).text, &mark, &sink->spool, error);
  if (status != KTM_OK && access(sink->path, F_OK) == 0) status = restore_spool(sink, &mark, error);
  return status;
}

static ktm_status start(hdf5_sink *sink, const ktm_event_sink_request *request, ktm_error *error) {
  KTM_TRY(ktm_describe_file(request, &sink->sample, &sink->file, error));
  if (request->prepare_only) return KTM_OK;
  if (request->state) return resume(sink, request, error);
  KTM_TRY(ktm_output_open(sink->path, request->replace, NULL, &sink->result, error));
  return ktm_output_open(ktm_spool_path(sink->path).text, request->replace, NULL, &sink->spool,
                         error);
}

ktm_status ktm_hdf5_sink_open(const ktm_event_sink_request *request, ktm_sink **sink,
                              ktm_error *error) {
  static const ktm_sink_methods methods = {.prepare = prepare,
                                           .prepare_record = prepare_record,
                                           .append = append,
                                           .save = save,
                                           .finish = finish,
                                           .free = free_sink};
  *sink = NULL;
  if (!request->prepare_only) KTM_TRY(refuse_stream(request->path, error));
  if (ktm_request_is_for_hadrons(request)) return ktm_column_sink_open(request, sink, error);
  size_t path_bytes = strlen(request->path) + 1;
  hdf5_sink *made = calloc(1, sizeof *made + path_bytes);
  if (!made) return ktm_out_of_memory(error);
  made->base.methods = &methods;
  memcpy(made->path, request->path, path_bytes);
  ktm_status status = start(made, request, error);
  if (made->spool) ktm_output_will_be_read_back(made->spool);
  if (status != KTM_OK) free_sink(&made->base);
  *sink = status == KTM_OK ? &made->base : NULL;
  return status;
}
