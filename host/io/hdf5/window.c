#include "host/io/hdf5/window.h"

#include "host/base/error.h"
#include "host/io/hdf5/texts.h"

#include <stdlib.h>
#include <string.h>

enum { WINDOW_BYTES = 1 << 20, MAX_OTHER_COLUMNS = KTM_MAX_FILE_WEIGHTS };

static hid_t open_names(hid_t dataset, const char *name) {
  hid_t list = H5Aopen(dataset, "properties", H5P_DEFAULT);
  if (list < 0) list = H5Aopen(dataset, name, H5P_DEFAULT);
  if (list >= 0) return list;
  return H5Aopen_by_idx(dataset, ".", H5_INDEX_NAME, H5_ITER_INC, 0, H5P_DEFAULT, H5P_DEFAULT);
}

/* False if memory runs out. */
static bool read_names(ktm_h5_window *table, const char *dataset_name) {
  hid_t list = open_names(table->dataset, dataset_name);
  const bool done = ktm_hdf5_read_text_attribute(list, table->columns, &table->names);
  H5Aclose(list);
  return done;
}

static bool contains(const int *list, int count, int value) {
  for (int i = 0; i < count; i++)
    if (list[i] == value) return true;
  return false;
}

static ktm_status arrange_columns(ktm_h5_window *table, const char *path,
                                  const ktm_h5_layout *layout, ktm_error *error) {
  int in_place = 0, named = 0;
  const char *missing = NULL;
  for (int i = 0; i < layout->needed; i++) {
    const int found = ktm_name_list_find(&table->names, layout->columns[i]);
    in_place += found == i;
    named += found >= 0;
    if (found < 0 && !missing) missing = layout->columns[i];
  }
  if (named == 0 || in_place == layout->needed) return KTM_OK;
  if (missing)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its table %s has no column '%s'", path, layout->name,
                    missing);
  int *stored = table->stored_column = calloc(table->columns, sizeof *stored);
  if (!stored) return ktm_out_of_memory(error);
  for (int i = 0; i < layout->needed; i++)
    stored[i] = ktm_name_list_find(&table->names, layout->columns[i]);
  for (int column = 0, next = layout->needed; column < table->names.count; column++)
    if (!contains(stored, layout->needed, column)) stored[next++] = column;
  return KTM_OK;
}

ktm_status ktm_h5_window_open(hid_t file, const char *path, const ktm_h5_layout *layout,
                              ktm_h5_window *table, ktm_error *error) {
  hsize_t shape[2];
  table->dataset = H5Dopen2(file, layout->name, H5P_DEFAULT);
  if (!ktm_hdf5_shape(table->dataset, shape))
    return ktm_fail(error, KTM_BAD_INPUT, "%s lacks the tables of LHEH5, version 2: it has no %s",
                    path, layout->name);
  table->is_one_row = shape[1] == 1 && layout->count > 1;
  table->rows = table->is_one_row ? 1 : shape[0];
  table->columns = shape[!table->is_one_row];
  if (table->columns < 1 || table->columns > (hsize_t)layout->count + MAX_OTHER_COLUMNS)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its table %s has %llu columns; 1 to %d are read",
                    path, layout->name, (unsigned long long)table->columns,
                    layout->count + MAX_OTHER_COLUMNS);
  if (!read_names(table, layout->name)) return ktm_out_of_memory(error);
  KTM_TRY(arrange_columns(table, path, layout, error));
  if (table->columns >= (hsize_t)layout->needed) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s: its table %s has fewer than %d columns", path,
                  layout->name, layout->needed);
}

const char *ktm_h5_window_name(const ktm_h5_window *table, hsize_t column) {
  if (table->names.count == 0) return NULL;
  return table->names.item[table->stored_column ? (hsize_t)table->stored_column[column] : column];
}

/* There is room for one more row after the last. */
static void reorder(const ktm_h5_window *table, double *values, hsize_t rows) {
  double *copy = values + rows * table->columns;
  for (double *row = values; row < copy; row += table->columns) {
    memcpy(copy, row, table->columns * sizeof *row);
    for (hsize_t i = 0; i < table->columns; i++)
      row[i] = copy[table->stored_column[i]];
  }
}

static bool load(ktm_h5_window *table, hsize_t first, hsize_t count) {
  const size_t row_bytes = table->columns * sizeof(double);
  if (count < WINDOW_BYTES / row_bytes) count = WINDOW_BYTES / row_bytes;
  if (count > table->rows - first) count = table->rows - first;
  double *values = ktm_buffer_reserve(&table->held, (count + 1) * row_bytes);
  const hsize_t stored_rows = table->is_one_row ? count * table->columns : count;
  ktm_hdf5_session session = ktm_hdf5_enter();
  const bool loaded =
      values && ktm_hdf5_read_rows(table->dataset, H5T_NATIVE_DOUBLE, first, stored_rows, values);
  ktm_hdf5_leave(session);
  if (loaded && table->stored_column) reorder(table, values, count);
  table->first = first;
  table->count = loaded ? count : 0;
  return loaded;
}

const double *ktm_h5_window_rows(ktm_h5_window *table, hsize_t first, hsize_t count) {
  if (count > table->rows || first > table->rows - count) return NULL;
  const bool held =
      table->count > 0 && first >= table->first && first + count <= table->first + table->count;
  if (!held && !load(table, first, count)) return NULL;
  return (const double *)table->held.data + (first - table->first) * table->columns;
}

void ktm_h5_window_free(ktm_h5_window *table) {
  ktm_name_list_free(&table->names);
  free(table->stored_column);
  ktm_buffer_free(&table->held);
}
