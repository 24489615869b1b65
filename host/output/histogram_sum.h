/* `merge` for histogram files without a manifest. */
#ifndef KTM_HOST_OUTPUT_HISTOGRAM_SUM_H
#define KTM_HOST_OUTPUT_HISTOGRAM_SUM_H

#include "host/analysis/yoda.h"
#include "ktmerge/run.h"

typedef struct {
  const char *const *paths; /* they hold different events of one sample */
  size_t count;
  /* The first has been read. Its histograms become the sum. */
  ktm_histograms *sum;
  const ktm_yoda_origin *origin;
  const ktm_settings *given; /* with the schemes of a library's user */
} ktm_histogram_files;

/* `output` may be NULL. */
ktm_status ktm_sum_histogram_files(const ktm_histogram_files *files, const char *output,
                                   ktm_replace replace, const ktm_monitor *monitor,
                                   ktm_run_result *result, ktm_error *error);

#endif
