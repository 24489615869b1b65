/* Between a ktm_run_info and what a file is written with. */
#ifndef KTM_HOST_IO_RUN_INFO_H
#define KTM_HOST_IO_RUN_INFO_H

#include "host/io/event_sink.h"
#include "host/io/format.h"

ktm_status ktm_run_info_check_size(const ktm_run_info *run, ktm_error *error);
/* KTM_BAD_INPUT for a run that no file could be read back with. */
ktm_status ktm_run_info_check(const ktm_run_info *run, bool needs_beams, ktm_error *error);

/* Fills both from a request. The context points to the sample. */
ktm_status ktm_describe_file(const ktm_event_sink_request *request, ktm_sample *sample,
                             ktm_format_context *file, ktm_error *error);

#endif
