#include "host/io/columns/sink.h"

#include "host/io/columns/container.h"
#include "host/io/columns/part.h"
#include "host/io/columns/state.h"
#include "host/io/columns/trailer.h"
#include "host/io/run_info.h"

#include <stdlib.h>

typedef struct {
  ktm_sink base;
  ktm_sample sample;
  ktm_name_list tools, attributes;
  ktm_column_layout layout;
  ktm_output *output;
  ktm_group_index index;
  ktm_table_rows open[KTM_TABLES]; /* the rows that fill no chunk yet, in planes */
  ktm_buffer bytes;
} column_sink;

static ktm_status prepare_record(const ktm_sink *base, const ktm_event_record *record, size_t first,
                                 size_t count, void **scratch, ktm_buffer *part, ktm_error *error) {
  (void)scratch;
  ktm_put_slice(&((const column_sink *)base)->layout, &record->at, (ktm_rows){first, count}, part);
  return part->failed ? ktm_out_of_memory(error) : KTM_OK;
}

typedef ktm_status write_function(ktm_output *, const void *, size_t, ktm_error *);

static ktm_status write_bytes(column_sink *sink, write_function *write, ktm_error *error) {
  const size_t size = sink->bytes.size;
  sink->bytes.size = 0;
  return sink->bytes.failed ? ktm_out_of_memory(error)
                            : write(sink->output, sink->bytes.data, size, error);
}

static ktm_status write_group(column_sink *sink, int table, ktm_error *error) {
  ktm_put_row_group(&sink->layout, table, &sink->open[table], &sink->index, &sink->bytes);
  sink->open[table].count = 0;
  return write_bytes(sink, ktm_output_write, error);
}

/* One table of a slice. */
typedef struct {
  const uint8_t *planes;
  size_t rows, taken;
} arriving_rows;

/* As many as there are, or as fill the chunk. */
static void take_rows(const ktm_table *table, arriving_rows *from, ktm_table_rows *open) {
  const size_t room = table->chunk_rows - open->count, left = from->rows - from->taken;
  const size_t count = left < room ? left : room;
  const uint8_t *plane = from->planes;
  for (int i = 0; i < table->count; i++) {
    const size_t bytes = table->columns[i].per_row;
    for (size_t k = 0; k < table->columns[i].size; k++, plane += from->rows * bytes)
      memcpy(open->columns[i] + (k * table->chunk_rows + open->count) * bytes,
             plane + from->taken * bytes, count * bytes);
  }
  open->count += count;
  from->taken += count;
}

/* Groups go out in the order of the events that fill them, so the cuts between slices leave no
 * trace. */
static ktm_status append_slice(column_sink *sink, const ktm_slice *slice, ktm_error *error) {
  const ktm_table *tables = sink->layout.tables;
  const uint8_t *planes = (const uint8_t *)ktm_slice_offsets(slice, KTM_TABLES);
  arriving_rows from[KTM_TABLES];
  for (int table = 0; table < KTM_TABLES; table++) {
    from[table] = (arriving_rows){planes, ktm_slice_offsets(slice, table)[slice->events], 0};
    for (int i = 0; i < tables[table].count; i++)
      planes += from[table].rows * ktm_row_bytes(&tables[table].columns[i]);
  }
  for (size_t event = 1; event <= slice->events; event++)
    for (int table = 0; table < KTM_TABLES; table++)
      while (sink->open[table].count + ktm_slice_offsets(slice, table)[event] - from[table].taken >=
             tables[table].chunk_rows) {
        take_rows(&tables[table], &from[table], &sink->open[table]);
        KTM_TRY(write_group(sink, table, error));
      }
  for (int table = 0; table < KTM_TABLES; table++)
    take_rows(&tables[table], &from[table], &sink->open[table]);
  return KTM_OK;
}

static ktm_status append(ktm_sink *base, const void *part, size_t bytes, ktm_error *error) {
  for (size_t done = 0; done < bytes;) {
    const ktm_slice *slice = (const ktm_slice *)((const char *)part + done);
    KTM_TRY(append_slice((column_sink *)base, slice, error));
    done += slice->bytes;
  }
  return KTM_OK;
}

static ktm_status save(ktm_sink *base, ktm_buffer *state, ktm_error *error) {
  column_sink *sink = (column_sink *)base;
  KTM_TRY(ktm_output_save(sink->output, state, error));
  ktm_put_open_rows(&sink->layout, sink->open, state);
  return state->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status finish(ktm_sink *base, const ktm_summary *summary, const char *manifest,
                         ktm_error *error) {
  column_sink *sink = (column_sink *)base;
  for (int table = 0; table < KTM_TABLES; table++)
    if (sink->open[table].count > 0) KTM_TRY(write_group(sink, table, error));
  const ktm_column_trailer trailer = {&sink->layout,     &sink->index, &sink->sample, &sink->tools,
                                      &sink->attributes, summary,      manifest};
  KTM_TRY(ktm_write_column_trailer(&trailer, sink->output, error));
  return ktm_output_commit(sink->output, error);
}

static void free_sink(ktm_sink *base) {
  column_sink *sink = (column_sink *)base;
  ktm_output_free(sink->output);
  ktm_sample_free(&sink->sample);
  ktm_name_list_free(&sink->tools);
  ktm_name_list_free(&sink->attributes);
  ktm_group_index_free(&sink->index);
  for (int table = 0; table < KTM_TABLES; table++)
    ktm_table_rows_free(&sink->open[table]);
  ktm_buffer_free(&sink->bytes);
  free(sink);
}

static ktm_status resume(column_sink *sink, const ktm_event_sink_request *request,
                         ktm_error *error) {
  ktm_output_mark mark;
  KTM_TRY(ktm_read_column_state(request->state, request->state_bytes, request->path, &sink->layout,
                                &mark, sink->open, error));
  KTM_TRY(ktm_output_reopen(request->path, &mark, &sink->output, error));
  ktm_h5_put_superblock(0, 0, &sink->bytes);
  KTM_TRY(write_bytes(sink, ktm_output_amend, error));
  ktm_group_reader reader;
  const ktm_status status =
      ktm_group_reader_open(ktm_output_partial_name(sink->output), UINT64_MAX, &reader, error);
  sink->index = reader.index;
  reader.index = (ktm_group_index){0};
  ktm_group_reader_close(&reader);
  if (status != KTM_OK || sink->index.end == mark.size) return status;
  return ktm_fail(error, KTM_BAD_INPUT, "cannot resume %s: it has changed since the checkpoint",
                  request->path);
}

static bool copy_texts(const char *const *texts, size_t count, ktm_name_list *list) {
  for (size_t i = 0; i < count; i++)
    if (!ktm_name_list_add(list, texts[i])) return false;
  return true;
}

static ktm_status start(column_sink *sink, const ktm_event_sink_request *request,
                        ktm_error *error) {
  KTM_TRY(ktm_describe_file(request, &sink->sample, &(ktm_format_context){0}, error));
  sink->layout = ktm_column_layout_of(sink->sample.weights.count);
  if (request->prepare_only) return KTM_OK;
  const ktm_run_info *run = request->run;
  bool allocated =
      !run || (copy_texts(run->tools, 3 * run->tool_count, &sink->tools) &&
               copy_texts(run->attributes, 2 * run->attribute_count, &sink->attributes));
  for (int table = 0; allocated && table < KTM_TABLES; table++)
    allocated = ktm_table_rows_alloc(&sink->layout.tables[table], &sink->open[table]);
  if (!allocated) return ktm_out_of_memory(error);
  if (request->state) return resume(sink, request, error);
  KTM_TRY(ktm_output_open(request->path, request->replace, request->monitor, &sink->output, error));
  ktm_h5_put_superblock(0, 0, &sink->bytes);
  KTM_TRY(write_bytes(sink, ktm_output_write_amendable, error));
  ktm_put_preamble(&sink->sample, &sink->index, &sink->bytes);
  return write_bytes(sink, ktm_output_write, error);
}

ktm_status ktm_column_sink_open(const ktm_event_sink_request *request, ktm_sink **sink,
                                ktm_error *error) {
  static const ktm_sink_methods methods = {.prepare_record = prepare_record,
                                           .append = append,
                                           .save = save,
                                           .finish = finish,
                                           .free = free_sink};
  column_sink *made = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  made->base.methods = &methods;
  const ktm_status status = start(made, request, error);
  if (status != KTM_OK) free_sink(&made->base);
  *sink = status == KTM_OK ? &made->base : NULL;
  return status;
}
