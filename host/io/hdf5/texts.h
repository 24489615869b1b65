/* The texts of an HDF5 file that is being read, within a session. Writers use strings of fixed or
 * of variable length. */
#ifndef KTM_HOST_IO_HDF5_TEXTS_H
#define KTM_HOST_IO_HDF5_TEXTS_H

#include "host/io/hdf5/library.h"
#include "host/io/parser.h"

/* These add none of what cannot be read, and are false if memory runs out. */
bool ktm_hdf5_read_texts(hid_t file, const char *dataset, ktm_name_list *texts);
/* Only if it has `count`. */
bool ktm_hdf5_read_text_attribute(hid_t attribute, size_t count, ktm_name_list *texts);

ktm_status ktm_hdf5_read_metadata(ktm_parse *parse, hid_t file, ktm_error *error);

#endif
