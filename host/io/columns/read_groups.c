/* Reads a file of columns that a run has not finished, or that is cut off, by its row groups. */
#include "host/io/chunk.h"
#include "host/io/columns/read.h"
#include "host/io/columns/row_groups.h"

typedef struct {
  ktm_group_reader file;
  ktm_column_cursor cursor;
  ktm_buffer numbers;
} group_state;

static bool fetch(ktm_parse *parse, int table, uint64_t first, ktm_table_rows *rows) {
  group_state *state = parse->state;
  const ktm_table *shape = &state->file.layout.tables[table];
  if (first >= state->file.index.rows[table]) return true;
  const ktm_row_group *group = &ktm_groups_of(&state->file.index, table)[first / shape->chunk_rows];
  if (!ktm_read_row_group(&state->file, group, rows)) return false;
  for (int i = 0; i < shape->count; i++) {
    const ktm_column *column = &shape->columns[i];
    const size_t bytes = rows->count * ktm_row_bytes(column);
    void *numbers = ktm_buffer_reserve(&state->numbers, bytes);
    if (!numbers) return false;
    ktm_unshuffle(rows->columns[i], shape->chunk_rows * column->per_row, bytes / column->size,
                  column->size, numbers);
    memcpy(rows->columns[i], numbers, bytes);
  }
  return true;
}

static ktm_status read_header(ktm_parse *parse, ktm_error *error) {
  group_state *state = parse->state;
  const ktm_sample *sample = &state->file.sample;
  ktm_buffer *blocks = parse->metadata;
  KTM_TRY(ktm_group_reader_open(parse->path, UINT64_MAX, &state->file, error));
  KTM_TRY(ktm_parse_extend_metadata(parse, &blocks[KTM_METADATA_CARD], sample->info.card, error));
  KTM_TRY(
      ktm_parse_extend_metadata(parse, &blocks[KTM_METADATA_SAMPLE], sample->metadata.data, error));
  return ktm_column_cursor_start(&state->cursor, fetch, parse, error);
}

static ktm_status read_event(ktm_parse *parse, bool skip, ktm_error *error) {
  (void)skip;
  return ktm_column_cursor_next(&((group_state *)parse->state)->cursor, parse, error);
}

static void free_state(void *memory) {
  group_state *state = memory;
  ktm_group_reader_close(&state->file);
  ktm_column_cursor_free(&state->cursor);
  ktm_buffer_free(&state->numbers);
}

const ktm_parser ktm_row_group_parser = {sizeof(group_state), read_header, read_event, free_state};
