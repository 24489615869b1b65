#include "host/io/hdf5/library.h"

#include <pthread.h>

/* Global, because the state that it guards is the library's, and global. */
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;

ktm_hdf5_session ktm_hdf5_enter(void) {
  ktm_hdf5_session session = {0};
  pthread_mutex_lock(&library_lock);
  /* At exit the library would close a file that met a full disk, and crash. */
  H5dont_atexit();
  H5Eget_auto2(H5E_DEFAULT, &session.printer, &session.printer_data);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  return session;
}

void ktm_hdf5_leave(ktm_hdf5_session session) {
  H5Eclear2(H5E_DEFAULT);
  H5Eset_auto2(H5E_DEFAULT, session.printer, session.printer_data);
  pthread_mutex_unlock(&library_lock);
}

hid_t ktm_hdf5_open(const char *path, bool create) {
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_fclose_degree(access, H5F_CLOSE_STRONG);
  /* The output holds its own lock, and a whole file needs none. */
  H5Pset_file_locking(access, false, true);
  hid_t file = create ? H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access)
                      : H5Fopen(path, H5F_ACC_RDONLY, access);
  H5Pclose(access);
  return file;
}

hid_t ktm_hdf5_text_type(void) {
  hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

bool ktm_hdf5_shape(hid_t table, hsize_t shape[2]) {
  hid_t space = H5Dget_space(table);
  int rank = H5Sget_simple_extent_ndims(space);
  shape[0] = shape[1] = 1;
  bool known = (rank == 1 || rank == 2) && H5Sget_simple_extent_dims(space, shape, NULL) >= 0;
  H5Sclose(space);
  return known;
}

bool ktm_hdf5_read_rows(hid_t table, hid_t type, hsize_t first, hsize_t rows, void *values) {
  hsize_t shape[2], start[2] = {first, 0};
  if (!ktm_hdf5_shape(table, shape)) return false;
  if (rows == 0) return true;
  shape[0] = rows;
  hid_t stored = H5Dget_space(table);
  hid_t memory = H5Screate_simple(H5Sget_simple_extent_ndims(stored), shape, NULL);
  bool done = H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, shape, NULL) >= 0 &&
              H5Dread(table, type, memory, stored, H5P_DEFAULT, values) >= 0;
  H5Sclose(memory);
  H5Sclose(stored);
  return done;
}
