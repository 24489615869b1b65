/* Reads a file of hadrons through the library, so also one that another program has rewritten. */
#include "host/io/columns/read.h"
#include "host/io/columns/row_groups.h"
#include "host/io/hdf5/entry.h"
#include "host/io/hdf5/texts.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
  hid_t file, datasets[KTM_TABLES][KTM_MOST_COLUMNS];
  uint64_t rows[KTM_TABLES];
  ktm_column_cursor cursor;
} column_state;

static hid_t type_in_memory(const ktm_column *column) {
  if (column->is_real) return H5T_NATIVE_DOUBLE;
  if (column->size == sizeof(int64_t)) return H5T_NATIVE_INT64;
  return column->size == sizeof(int32_t) ? H5T_NATIVE_INT32 : H5T_NATIVE_INT8;
}

static bool fetch(ktm_parse *parse, int table, uint64_t first, ktm_table_rows *rows) {
  const column_state *state = parse->state;
  const ktm_table *shape = &state->cursor.layout.tables[table];
  const uint64_t left = state->rows[table] - first;
  rows->count = left < shape->chunk_rows ? left : shape->chunk_rows;
  bool done = true;
  ktm_hdf5_session session = ktm_hdf5_enter();
  for (int i = 0; done && i < shape->count; i++)
    done = ktm_hdf5_read_rows(state->datasets[table][i], type_in_memory(&shape->columns[i]), first,
                              rows->count, rows->columns[i]);
  ktm_hdf5_leave(session);
  return done;
}

static ktm_status open_column(ktm_parse *parse, int table, int place, ktm_error *error) {
  column_state *state = parse->state;
  const ktm_table *shape = &state->cursor.layout.tables[table];
  const ktm_column *column = &shape->columns[place];
  char name[64];
  snprintf(name, sizeof name, "%s/%s", shape->name, column->name);
  hsize_t found[2];
  state->datasets[table][place] = H5Dopen2(state->file, name, H5P_DEFAULT);
  if (!ktm_hdf5_shape(state->datasets[table][place], found))
    return ktm_fail(error, KTM_BAD_INPUT, "%s has no readable column %s", parse->path, name);
  if (place == 0) state->rows[table] = found[0];
  const uint64_t width = column->per_row;
  if (found[0] == state->rows[table] && found[1] == width) return KTM_OK;
  return ktm_fail(
      error, KTM_BAD_INPUT,
      "%s: its column %s has %" PRIu64 " by %" PRIu64 " numbers, not %" PRIu64 " by %" PRIu64,
      parse->path, name, (uint64_t)found[0], (uint64_t)found[1], state->rows[table], width);
}

static ktm_status read_list(ktm_parse *parse, const char *name, int width, ktm_name_list *list,
                            ktm_error *error) {
  const hid_t file = ((const column_state *)parse->state)->file;
  if (H5Lexists(file, name, H5P_DEFAULT) <= 0) return KTM_OK;
  if (!ktm_hdf5_read_texts(file, name, list)) return ktm_out_of_memory(error);
  if (list->count > 0 && list->count % width == 0) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s: its %s are not %d texts each", parse->path, name,
                  width);
}

static ktm_status open_file(ktm_parse *parse, ktm_error *error) {
  column_state *state = parse->state;
  const hid_t file = state->file = ktm_hdf5_open(parse->path, false);
  const hid_t one = H5Screate(H5S_SCALAR), stated = H5Dopen2(file, KTM_COLUMNS_NAME, H5P_DEFAULT);
  double version;
  const bool has_version =
      H5Dread(stated, H5T_NATIVE_DOUBLE, one, H5S_ALL, H5P_DEFAULT, &version) >= 0;
  H5Sclose(one);
  if (!has_version)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its " KTM_COLUMNS_NAME " is no number", parse->path);
  KTM_TRY(ktm_check_columns_version(parse->path, version, error));
  KTM_TRY(ktm_hdf5_read_metadata(parse, file, error));
  KTM_TRY(read_list(parse, KTM_TOOLS_NAME, 3, &parse->tools, error));
  KTM_TRY(read_list(parse, KTM_RUN_ATTRIBUTES_NAME, 2, &parse->attributes, error));
  KTM_TRY(ktm_column_cursor_start(&state->cursor, fetch, parse, error));
  for (int table = 0; table < KTM_TABLES; table++)
    for (int i = 0; i < state->cursor.layout.tables[table].count; i++)
      KTM_TRY(open_column(parse, table, i, error));
  return KTM_OK;
}

static ktm_status read_header(ktm_parse *parse, ktm_error *error) {
  ktm_hdf5_session session = ktm_hdf5_enter();
  const ktm_status status = open_file(parse, error);
  ktm_hdf5_leave(session);
  return status;
}

/* With a wrong count, the events after it have the particles of their neighbours. */
static ktm_status check_all_taken(const ktm_parse *parse, ktm_error *error) {
  const column_state *state = parse->state;
  for (int table = 0; table < KTM_TABLES; table++) {
    const struct ktm_held_rows *held = &state->cursor.held[table];
    if (held->first + held->taken != state->rows[table])
      return ktm_fail(error, KTM_BAD_INPUT, "%s has more rows of %s than its events count",
                      parse->path, state->cursor.layout.tables[table].name);
  }
  return KTM_OK;
}

static ktm_status read_event(ktm_parse *parse, bool skip, ktm_error *error) {
  column_state *state = parse->state;
  if (skip) parse->events_read = state->rows[KTM_EVENT_TABLE];
  if (parse->events_read < state->rows[KTM_EVENT_TABLE])
    return ktm_column_cursor_next(&state->cursor, parse, error);
  if (!skip) KTM_TRY(check_all_taken(parse, error));
  parse->ended = true;
  return KTM_OK;
}

static void free_state(void *memory) {
  column_state *state = memory;
  ktm_hdf5_session session = ktm_hdf5_enter();
  H5Fclose(state->file);
  ktm_hdf5_leave(session);
  ktm_column_cursor_free(&state->cursor);
}

const ktm_parser *ktm_hdf5_parser_for(const char *path) {
  static const ktm_parser column_parser = {sizeof(column_state), read_header, read_event,
                                           free_state};
  ktm_hdf5_session session = ktm_hdf5_enter();
  const hid_t file = ktm_hdf5_open(path, false);
  const bool has_columns = file >= 0 && H5Lexists(file, KTM_COLUMNS_NAME, H5P_DEFAULT) > 0;
  H5Fclose(file);
  ktm_hdf5_leave(session);
  if (has_columns) return &column_parser;
  return ktm_has_column_preamble(path) ? &ktm_row_group_parser : &ktm_lheh5_parser;
}
