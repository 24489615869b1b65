/* One sample of a comparison: the schemes that share a shower, at one point of the scan. */
#ifndef KTM_HOST_COMPARE_PASS_H
#define KTM_HOST_COMPARE_PASS_H

#include "host/analysis/histograms.h"
#include "host/settings/settings.h"
#include "ktmerge/compare.h"

/* Correlations take a second histogram weight for each scheme. */
enum { KTM_MAX_COMPARED_SCHEMES = KTM_MAX_WEIGHTS / 2 };

typedef struct {
  ktm_settings *settings; /* resolved, as for a run */
  char *histogram_path;   /* or NULL */
  ktm_summary summary;
  /* The standard ones, then the jet fractions of the table. Their weights are the n schemes, then
   * each later scheme less the first. */
  ktm_histograms *histograms;
} ktm_pass;

/* Makes the events, fills the histograms, and writes them if the pass has a path. */
ktm_status ktm_pass_run(ktm_pass *pass, const double *y_cut, int y_cut_count,
                        const ktm_monitor *monitor, ktm_error *error);

/* The histogram whose bins are the table's values of y_cut. */
size_t ktm_pass_fraction_histogram(const ktm_pass *pass, int fraction);

#endif
