#include "host/io/hdf5/texts.h"

#include <stdlib.h>

enum { MOST_BYTES = 128 << 20 };

typedef herr_t read_function(hid_t object, hid_t type, void *values);

/* It closes the type and the space. */
static bool read_all(hid_t object, read_function *read, hid_t type, hid_t space,
                     ktm_name_list *texts) {
  const size_t size = H5Tget_size(type), count = (size_t)H5Sget_simple_extent_npoints(space);
  const bool variable = H5Tis_variable_str(type) > 0;
  const bool usable =
      H5Tget_class(type) == H5T_STRING && size > 0 && count > 0 && count <= MOST_BYTES / size;
  void *stored = usable ? calloc(count, size) : NULL;
  bool done = !usable || stored;
  if (stored && read(object, type, stored) >= 0)
    for (size_t i = 0; i < count; i++) {
      char *text = variable ? ((char **)stored)[i] : strndup((char *)stored + i * size, size);
      done &= (text || variable) && ktm_name_list_add(texts, text ? text : "");
      if (variable)
        H5free_memory(text);
      else
        free(text);
    }
  free(stored);
  H5Sclose(space);
  H5Tclose(type);
  return done;
}

static herr_t read_dataset(hid_t dataset, hid_t type, void *values) {
  return H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
}

bool ktm_hdf5_read_texts(hid_t file, const char *dataset, ktm_name_list *texts) {
  const hid_t found = H5Dopen2(file, dataset, H5P_DEFAULT);
  return read_all(found, read_dataset, H5Dget_type(found), H5Dget_space(found), texts);
}

bool ktm_hdf5_read_text_attribute(hid_t attribute, size_t count, ktm_name_list *texts) {
  const hid_t space = H5Aget_space(attribute);
  if (H5Sget_simple_extent_npoints(space) == (hssize_t)count)
    return read_all(attribute, H5Aread, H5Aget_type(attribute), space, texts);
  H5Sclose(space);
  return true;
}

ktm_status ktm_hdf5_read_metadata(ktm_parse *parse, hid_t file, ktm_error *error) {
  ktm_status status = KTM_OK;
  for (int i = 0; i < KTM_METADATA_BLOCKS && status == KTM_OK; i++) {
    ktm_name_list texts = {0};
    if (!ktm_hdf5_read_texts(file, ktm_metadata_names[i], &texts))
      status = ktm_out_of_memory(error);
    else if (texts.count == 1)
      status = ktm_parse_extend_metadata(parse, &parse->metadata[i], texts.item[0], error);
    ktm_name_list_free(&texts);
  }
  return status;
}
