#include "host/io/columns/state.h"

#include "host/io/chunk.h"
#include "host/io/columns/row_groups.h"

static uint8_t *plane_of(const ktm_table *table, const ktm_table_rows *rows, int column,
                         size_t plane) {
  return rows->columns[column] + plane * table->chunk_rows * table->columns[column].per_row;
}

void ktm_put_open_rows(const ktm_column_layout *layout, const ktm_table_rows rows[KTM_TABLES],
                       ktm_buffer *state) {
  for (const ktm_table *table = layout->tables; table < layout->tables + KTM_TABLES;
       table++, rows++) {
    ktm_buffer_append(state, &(uint64_t){rows->count}, sizeof(uint64_t));
    for (int i = 0; i < table->count; i++)
      for (size_t plane = 0; plane < table->columns[i].size; plane++)
        ktm_buffer_append(state, plane_of(table, rows, i, plane),
                          rows->count * table->columns[i].per_row);
  }
}

typedef struct {
  const char *next;
  size_t left;
} unread;

static bool take(unread *state, void *to, size_t bytes) {
  if (bytes > state->left) return false;
  memcpy(to, state->next, bytes);
  *state = (unread){state->next + bytes, state->left - bytes};
  return true;
}

static bool take_rows(unread *state, const ktm_table *table, ktm_table_rows *rows) {
  uint64_t count;
  if (!take(state, &count, sizeof count) || count >= table->chunk_rows) return false;
  rows->count = count;
  for (int i = 0; i < table->count; i++)
    for (size_t plane = 0; plane < table->columns[i].size; plane++)
      if (!take(state, plane_of(table, rows, i, plane), count * table->columns[i].per_row))
        return false;
  return true;
}

ktm_status ktm_read_column_state(const void *state, size_t bytes, const char *path,
                                 const ktm_column_layout *layout, ktm_output_mark *mark,
                                 ktm_table_rows rows[KTM_TABLES], ktm_error *error) {
  unread rest = {state, bytes};
  bool sound = take(&rest, mark, sizeof *mark);
  for (int table = 0; sound && table < KTM_TABLES; table++)
    sound = take_rows(&rest, &layout->tables[table], &rows[table]);
  if (sound && rest.left == 0) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "the checkpoint of %s is damaged", path);
}

/* Adds an event of the group that `events` holds, if the file has all its rows. */
static bool add_event(const ktm_group_reader *reader, const ktm_table_rows *events,
                      uint64_t rows[KTM_TABLES]) {
  const size_t chunk_rows = reader->layout.tables[KTM_EVENT_TABLE].chunk_rows;
  uint32_t counts[KTM_TABLES] = {1};
  for (int table = 1; table < KTM_TABLES; table++) {
    ktm_unshuffle(events->columns[table - 1] + rows[KTM_EVENT_TABLE] % chunk_rows, chunk_rows, 1,
                  sizeof *counts, &counts[table]);
    if (rows[table] + counts[table] > reader->index.rows[table]) return false;
  }
  for (int table = 0; table < KTM_TABLES; table++)
    rows[table] += counts[table];
  return true;
}

/* The rows that the first whole events, at most `limit`, have in each table. */
static void count_rows(ktm_group_reader *reader, uint64_t limit, ktm_table_rows *events,
                       uint64_t rows[KTM_TABLES]) {
  const ktm_row_group *groups = ktm_groups_of(&reader->index, KTM_EVENT_TABLE);
  for (size_t i = 0; i < ktm_group_count(&reader->index, KTM_EVENT_TABLE); i++) {
    if (!ktm_read_row_group(reader, &groups[i], events)) return;
    for (size_t row = 0; row < events->count; row++)
      if (rows[KTM_EVENT_TABLE] == limit || !add_event(reader, events, rows)) return;
  }
}

/* The groups that these rows fill come before all others in the file. */
static bool cut_after(ktm_group_reader *reader, const uint64_t rows[KTM_TABLES],
                      ktm_table_rows open[KTM_TABLES], ktm_cut *cut) {
  for (int table = 0; table < KTM_TABLES; table++) {
    const ktm_row_group *groups = ktm_groups_of(&reader->index, table);
    const size_t chunk_rows = reader->layout.tables[table].chunk_rows;
    const size_t full = rows[table] / chunk_rows, rest = rows[table] % chunk_rows;
    const uint64_t end = full > 0 ? ktm_chunk_address(&groups[full - 1], KTM_MOST_COLUMNS) : 0;
    if (end > cut->size) cut->size = end;
    if (rest > 0 && !ktm_read_row_group(reader, &groups[full], &open[table])) return false;
    open[table].count = rest;
  }
  return true;
}

ktm_status ktm_last_cut_in_columns(const char *name, uint64_t start, uint64_t saved_events,
                                   uint64_t limit, ktm_cut *cut, ktm_buffer *open_rows,
                                   ktm_error *error) {
  ktm_group_reader reader;
  ktm_table_rows open[KTM_TABLES] = {0};
  uint64_t rows[KTM_TABLES] = {0};
  *cut = (ktm_cut){0, start};
  open_rows->size = 0;
  ktm_status status = ktm_group_reader_open(name, start, &reader, error);
  for (int table = 0; status == KTM_OK && table < KTM_TABLES; table++)
    if (!ktm_table_rows_alloc(&reader.layout.tables[table], &open[table]))
      status = ktm_out_of_memory(error);
  if (status == KTM_OK) count_rows(&reader, saved_events + limit, &open[KTM_EVENT_TABLE], rows);
  if (rows[KTM_EVENT_TABLE] > saved_events) {
    cut->events = rows[KTM_EVENT_TABLE] - saved_events;
    if (cut_after(&reader, rows, open, cut))
      ktm_put_open_rows(&reader.layout, open, open_rows);
    else
      status = ktm_fail(error, KTM_FAILED, "cannot read %s", name);
  }
  for (int table = 0; table < KTM_TABLES; table++)
    ktm_table_rows_free(&open[table]);
  ktm_group_reader_close(&reader);
  return open_rows->failed ? ktm_out_of_memory(error) : status;
}
