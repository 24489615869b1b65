/* A table of an HDF5 file that is being read, and those of its rows that are in memory. */
#ifndef KTM_HOST_IO_HDF5_WINDOW_H
#define KTM_HOST_IO_HDF5_WINDOW_H

#include "host/io/hdf5/layout.h"
#include "host/io/hdf5/library.h"

/* Zero-initialise it. */
typedef struct {
  hid_t dataset;
  hsize_t rows, columns;
  bool is_one_row;     /* stored as a list */
  ktm_name_list names; /* of the columns as they are stored; empty if the file has none */
  int *stored_column;  /* of each one that is given; NULL if that is the same */
  hsize_t first, count;
  ktm_buffer held;
} ktm_h5_window;

/* Within a session. Rows are given with the layout's needed columns first, and then the others.
 * Like Sherpa and pylhe it finds them by name; in a table that names none of them, by place. */
ktm_status ktm_h5_window_open(hid_t file, const char *path, const ktm_h5_layout *layout,
                              ktm_h5_window *table, ktm_error *error);
/* NULL if it has none. */
const char *ktm_h5_window_name(const ktm_h5_window *table, hsize_t column);
/* Outside a session. NULL if the table has no such rows. */
const double *ktm_h5_window_rows(ktm_h5_window *table, hsize_t first, hsize_t count);
void ktm_h5_window_free(ktm_h5_window *table);

#endif
