/* One sample of a comparison: the schemes that share a shower, at one point of the scan. */
#ifndef KTM_HOST_COMPARE_PASS_H
#define KTM_HOST_COMPARE_PASS_H

#include "host/analysis/histograms.h"
#include "host/settings/settings.h"
#include "ktmerge/compare.h"

typedef struct {
  ktm_settings *settings; /* resolved, as for a run */
  char *histogram_path;   /* or NULL */
  ktm_summary summary;
  /* The standard ones, then the jet fractions of the table. */
  ktm_histograms *histograms;
  /* The covariance of a weight w with the first one, v, is unit_weight w + w (v - unit_weight).
   * These histograms sum the second term, which is zero for all but a few unweighted events. */
  ktm_histograms *excess;
  double unit_weight;
} ktm_pass;

/* Makes the events, fills the histograms, and writes them if the pass has a path. */
ktm_status ktm_pass_run(ktm_pass *pass, const double *y_cut, int y_cut_count,
                        const ktm_monitor *monitor, ktm_error *error);

/* The histogram whose bins are the table's values of y_cut. */
size_t ktm_pass_fraction_histogram(const ktm_pass *pass, int fraction);

#endif
