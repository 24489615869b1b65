/* `merge` for histogram files without a manifest. */
#ifndef KTM_HOST_OUTPUT_HISTOGRAM_SUM_H
#define KTM_HOST_OUTPUT_HISTOGRAM_SUM_H

#include "host/io/output.h"
#include "ktmerge/run.h"

/* The files hold different events of one sample. `output` may be NULL. */
ktm_status ktm_sum_histogram_files(const char *const *paths, size_t count, const char *output,
                                   ktm_replace replace, const ktm_monitor *monitor,
                                   ktm_run_result *result, ktm_error *error);

#endif
