/* Safe use of the HDF5 library, which is seldom built for threads and prints its errors. */
#ifndef KTM_HOST_IO_HDF5_LIBRARY_H
#define KTM_HOST_IO_HDF5_LIBRARY_H

#include <hdf5.h>
#include <stdbool.h>

typedef struct {
  H5E_auto2_t printer;
  void *printer_data;
} ktm_hdf5_session;

/* Every call of the library lies between these. */
ktm_hdf5_session ktm_hdf5_enter(void);
void ktm_hdf5_leave(ktm_hdf5_session session);

/* Negative on failure. Closing the file closes all that is open in it. */
hid_t ktm_hdf5_open(const char *path, bool create);

/* UTF-8 of any length. */
hid_t ktm_hdf5_text_type(void);

/* Whole rows, from row `first`, of a table of one or two dimensions, as numbers of that type. */
bool ktm_hdf5_read_rows(hid_t table, hid_t type, hsize_t first, hsize_t rows, void *values);

/* The rows and the columns. False unless the dataset has one or two dimensions. */
bool ktm_hdf5_shape(hid_t table, hsize_t shape[2]);

#endif
