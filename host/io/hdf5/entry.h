/* HDF5 event files: partons in the LHEH5 layout (arXiv:2309.13154), and hadrons in that of
 * host/io/columns. In a build without the library each of these refuses, and says why. */
#ifndef KTM_HOST_IO_HDF5_ENTRY_H
#define KTM_HOST_IO_HDF5_ENTRY_H

#include "host/io/event_sink.h"
#include "host/io/parser.h"

ktm_status ktm_hdf5_sink_check(const char *path, ktm_replace replace, ktm_error *error);
ktm_status ktm_hdf5_sink_open(const ktm_event_sink_request *request, ktm_sink **sink,
                              ktm_error *error);

const ktm_parser *ktm_hdf5_parser_for(const char *path);
extern const ktm_parser ktm_lheh5_parser;

#endif
