/* Writes an HDF5 file of hadrons. It takes records only. */
#ifndef KTM_HOST_IO_COLUMNS_SINK_H
#define KTM_HOST_IO_COLUMNS_SINK_H

#include "host/io/event_sink.h"

ktm_status ktm_column_sink_open(const ktm_event_sink_request *request, ktm_sink **sink,
                                ktm_error *error);

#endif
