#include "host/io/event_sink.h"

#include "host/base/error.h"
#include "host/io/compress.h"
#include "host/io/format.h"
#include "host/io/hdf5/entry.h"
#include "host/io/parton_record.h"
#include "host/io/run_info.h"

#include <stdlib.h>
#include <strings.h>

typedef struct {
  const char *extension;
  const ktm_format *format; /* NULL for HDF5, which has a sink of its own */
  ktm_compression compression;
} file_kind;

static const file_kind kinds[] = {{".lhe", &ktm_lhe_format, KTM_PLAIN},
                                  {".lhe.gz", &ktm_lhe_format, KTM_GZIP},
                                  {".lhe.zst", &ktm_lhe_format, KTM_ZSTD},
                                  {".hepmc", &ktm_hepmc_format, KTM_PLAIN},
                                  {".hepmc.gz", &ktm_hepmc_format, KTM_GZIP},
                                  {".hepmc.zst", &ktm_hepmc_format, KTM_ZSTD},
                                  {".hepmc3", &ktm_hepmc_format, KTM_PLAIN},
                                  {".hepmc3.gz", &ktm_hepmc_format, KTM_GZIP},
                                  {".hepmc3.zst", &ktm_hepmc_format, KTM_ZSTD},
                                  {".h5", NULL, KTM_PLAIN},
                                  {".hdf5", NULL, KTM_PLAIN}};

typedef struct {
  ktm_sink base;
  const file_kind *kind;
  ktm_sample sample;
  ktm_format_context file;
  ktm_output *output;
} event_sink;

typedef struct {
  ktm_buffer text;
  ktm_compressor compressor;
  ktm_event_record *record;
} scratch_memory;

/* So many go through the record at a time, which then stays in the cache. */
enum { RECORD_EVENTS = 64 };

static const file_kind *kind_by_extension(const char *path) {
  size_t length = strlen(path);
  for (const file_kind *kind = kinds; kind < kinds + sizeof kinds / sizeof *kinds; kind++) {
    size_t tail = strlen(kind->extension);
    if (length >= tail && strcasecmp(path + length - tail, kind->extension) == 0) return kind;
  }
  return NULL;
}

bool ktm_request_is_for_hadrons(const ktm_event_sink_request *request) {
  const ktm_sample_info *info = request->run ? request->run->info : request->info;
  return info && !request->without_history && ktm_sample_has_hadrons(info);
}

const char *ktm_event_file_extension(const char *path) {
  const file_kind *kind = kind_by_extension(path);
  return kind ? path + strlen(path) - strlen(kind->extension) : NULL;
}

bool ktm_is_hdf5_name(const char *path) {
  const file_kind *kind = kind_by_extension(path);
  return kind && !kind->format;
}

static ktm_status find_kind(const char *path, const file_kind **kind, ktm_error *error) {
  *kind = kind_by_extension(path);
  if (!*kind && ktm_output_is_stream(path)) *kind = &kinds[0];
  if (!*kind)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "cannot tell the format of '%s': end its name with .lhe or .hepmc, each with "
                    "or without .gz or .zst, or with .h5",
                    path);
  return KTM_OK;
}

ktm_status ktm_event_file_kind_of(const char *path, ktm_event_file_kind *kind, ktm_error *error) {
  const file_kind *found;
  KTM_TRY(find_kind(path, &found, error));
  *kind = found->format == &ktm_hepmc_format ? KTM_HEPMC_FILE : KTM_LES_HOUCHES_FILE;
  if (!found->format) *kind = KTM_HDF5_FILE;
  return KTM_OK;
}

ktm_status ktm_event_sink_check(const char *path, ktm_replace replace, ktm_error *error) {
  const file_kind *kind;
  KTM_TRY(find_kind(path, &kind, error));
  return (kind->format ? ktm_output_check : ktm_hdf5_sink_check)(path, replace, error);
}

static void free_scratch(void *memory) {
  scratch_memory *scratch = memory;
  if (!scratch) return;
  ktm_buffer_free(&scratch->text);
  ktm_compressor_free(&scratch->compressor);
  ktm_event_record_free(scratch->record);
  free(scratch);
}

/* Where a part's text goes first; NULL for lack of memory. */
static ktm_buffer *start_text(const event_sink *sink, void **memory, ktm_buffer *part) {
  if (!*memory) *memory = calloc(1, sizeof(scratch_memory));
  scratch_memory *scratch = *memory;
  if (!scratch) return NULL;
  scratch->text.size = 0;
  scratch->compressor.is_quick = sink->file.has_hadrons;
  return sink->kind->compression == KTM_PLAIN ? part : &scratch->text;
}

static ktm_status end_text(const event_sink *sink, scratch_memory *scratch, ktm_buffer *part,
                           ktm_error *error) {
  if (sink->kind->compression != KTM_PLAIN)
    ktm_compress(&scratch->compressor, sink->kind->compression, &scratch->text, part);
  return part->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status write_through_record(const event_sink *sink, const ktm_event *events,
                                       size_t count, scratch_memory *scratch, ktm_buffer *text,
                                       ktm_error *error) {
  const ktm_collision collision = {sink->sample.beams, sink->file.boson};
  if (!scratch->record) KTM_TRY(ktm_event_record_alloc(&scratch->record, error));
  for (size_t first = 0; first < count; first += RECORD_EVENTS) {
    const size_t size = count - first < RECORD_EVENTS ? count - first : RECORD_EVENTS;
    ktm_event_record_clear(scratch->record);
    KTM_TRY(ktm_record_add_partons(scratch->record, &collision, sink->sample.info.alpha,
                                   events + first, size, error));
    sink->kind->format->record(&sink->file, scratch->record, (ktm_rows){0, size}, text);
  }
  return KTM_OK;
}

static ktm_status prepare(const ktm_sink *base, const ktm_event *events, size_t count,
                          void **memory, ktm_buffer *part, ktm_error *error) {
  const event_sink *sink = (const event_sink *)base;
  ktm_buffer *text = start_text(sink, memory, part);
  if (!text) return ktm_out_of_memory(error);
  if (sink->kind->format->events)
    sink->kind->format->events(&sink->file, events, count, text);
  else
    KTM_TRY(write_through_record(sink, events, count, *memory, text, error));
  return end_text(sink, *memory, part, error);
}

static ktm_status prepare_record(const ktm_sink *base, const ktm_event_record *record, size_t first,
                                 size_t count, void **memory, ktm_buffer *part, ktm_error *error) {
  const event_sink *sink = (const event_sink *)base;
  ktm_buffer *text = start_text(sink, memory, part);
  if (!text) return ktm_out_of_memory(error);
  sink->kind->format->record(&sink->file, record, (ktm_rows){first, count}, text);
  return end_text(sink, *memory, part, error);
}

static ktm_status append(ktm_sink *base, const void *part, size_t bytes, ktm_error *error) {
  return ktm_output_write(((event_sink *)base)->output, part, bytes, error);
}

/* For the header and the trailer. It frees the text. */
static ktm_status append_text(event_sink *sink, ktm_buffer *text, ktm_error *error) {
  ktm_compressor compressor = {0};
  ktm_buffer part = {0};
  ktm_compress(&compressor, sink->kind->compression, text, &part);
  ktm_status status =
      part.failed ? ktm_out_of_memory(error) : append(&sink->base, part.data, part.size, error);
  ktm_compressor_free(&compressor);
  ktm_buffer_free(&part);
  ktm_buffer_free(text);
  return status;
}

static ktm_status state_event_count(event_sink *sink, int64_t events, bool again,
                                    ktm_error *error) {
  if (!sink->kind->format->event_count) return KTM_OK;
  ktm_buffer text = {0}, part = {0};
  sink->kind->format->event_count(&sink->sample, events, &text);
  ktm_store(sink->kind->compression, &text, &part);
  ktm_status status = part.failed ? ktm_out_of_memory(error)
                                  : (again ? ktm_output_amend : ktm_output_write_amendable)(
                                        sink->output, part.data, part.size, error);
  ktm_buffer_free(&part);
  ktm_buffer_free(&text);
  return status;
}

static ktm_status save(ktm_sink *base, ktm_buffer *state, ktm_error *error) {
  return ktm_output_save(((event_sink *)base)->output, state, error);
}

static ktm_status close_text(event_sink *sink, const char *summary, const char *manifest,
                             ktm_error *error) {
  ktm_buffer text = {0};
  sink->kind->format->trailer(&sink->sample, summary, manifest, &text);
  KTM_TRY(append_text(sink, &text, error));
  return ktm_output_commit(sink->output, error);
}

static ktm_status finish(ktm_sink *base, const ktm_summary *summary, const char *manifest,
                         ktm_error *error) {
  event_sink *sink = (event_sink *)base;
  KTM_TRY(state_event_count(sink, (int64_t)summary->events, true, error));
  ktm_buffer block = {0};
  ktm_summary_write_metadata(summary, manifest, &block);
  ktm_status status = block.failed ? ktm_out_of_memory(error)
                                   : close_text(sink, block.data, manifest ? manifest : "", error);
  ktm_buffer_free(&block);
  return status;
}

static void free_sink(ktm_sink *base) {
  event_sink *sink = (event_sink *)base;
  ktm_output_free(sink->output);
  ktm_sample_free(&sink->sample);
  free(sink);
}

static ktm_status start(event_sink *sink, const ktm_event_sink_request *request,
                        const ktm_output_mark *mark, ktm_error *error) {
  KTM_TRY(ktm_describe_file(request, &sink->sample, &sink->file, error));
  if (request->prepare_only) return KTM_OK;
  if (mark) return ktm_output_reopen(request->path, mark, &sink->output, error);
  KTM_TRY(ktm_output_open(request->path, request->replace, request->monitor, &sink->output, error));
  ktm_buffer text = {0};
  sink->kind->format->header(&sink->file, request->run, &text);
  KTM_TRY(append_text(sink, &text, error));
  return state_event_count(sink, request->planned_events ? (int64_t)request->planned_events : -1,
                           false, error);
}

ktm_status ktm_event_sink_open(const ktm_event_sink_request *request, ktm_sink **sink,
                               ktm_error *error) {
  static const ktm_sink_methods methods = {.prepare = prepare,
                                           .prepare_record = prepare_record,
                                           .free_scratch = free_scratch,
                                           .append = append,
                                           .save = save,
                                           .finish = finish,
                                           .free = free_sink};
  const file_kind *kind;
  KTM_TRY(find_kind(request->path, &kind, error));
  if (!kind->format) return ktm_hdf5_sink_open(request, sink, error);
  ktm_output_mark saved;
  if (request->state)
    KTM_TRY(
        ktm_output_mark_read(request->state, request->state_bytes, request->path, &saved, error));
  const ktm_output_mark *mark = request->state ? &saved : NULL;
  event_sink *made = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  made->base.methods = &methods;
  made->kind = kind;
  ktm_status status = start(made, request, mark, error);
  if (status != KTM_OK) free_sink(&made->base);
  *sink = status == KTM_OK ? &made->base : NULL;
  return status;
}
