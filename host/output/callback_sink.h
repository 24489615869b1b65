/* A sink that hands events to the library's caller. */
#ifndef KTM_HOST_OUTPUT_CALLBACK_SINK_H
#define KTM_HOST_OUTPUT_CALLBACK_SINK_H

#include "host/event/sink.h"
#include "ktmerge/run.h"

ktm_status ktm_callback_sink_alloc(const ktm_run_options *options, ktm_sink **sink,
                                   ktm_error *error);

#endif
