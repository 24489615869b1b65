/* What stands for the rest of this folder in a build without HDF5. */
#include "host/io/hdf5/entry.h"

#ifndef KTM_HAVE_HDF5

static ktm_status refuse(const char *path, ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT,
                  "%s: this ktmerge was built without HDF5; install the library (libhdf5-dev) and "
                  "build it again",
                  path);
}

ktm_status ktm_hdf5_sink_check(const char *path, ktm_replace replace, ktm_error *error) {
  (void)replace;
  return refuse(path, error);
}

ktm_status ktm_hdf5_sink_open(const ktm_event_sink_request *request, ktm_sink **sink,
                              ktm_error *error) {
  *sink = NULL;
  return refuse(request->path, error);
}

static ktm_status read_header(ktm_parse *parse, ktm_error *error) {
  return refuse(parse->path, error);
}

const ktm_parser *ktm_hdf5_parser_for(const char *path) {
  static const ktm_parser refusing = {.state_bytes = 1, .header = read_header};
  (void)path;
  return &refusing;
}

#endif
