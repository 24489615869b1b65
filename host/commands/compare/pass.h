/* One sample of a comparison: the schemes that share a shower, at one point of the scan. */
#ifndef KTM_HOST_COMMANDS_COMPARE_PASS_H
#define KTM_HOST_COMMANDS_COMPARE_PASS_H

#include "host/analysis/histograms.h"
#include "host/base/buffer.h"
#include "host/event/tally.h"
#include "host/merging/calibration.h"
#include "host/settings/settings.h"
#include "ktmerge/compare.h"

typedef struct {
  int partons, pairs;
} ktm_final_state;

typedef struct {
  ktm_settings *settings; /* resolved, as for a run */
  char *histogram_path;   /* or NULL */
  ktm_summary summary;
  ktm_warm_up_errors warm_up_errors;
  /* The standard ones, then the jet fractions of the table. */
  ktm_histograms *histograms;
  /* The covariance of a weight w with the first one, v, is unit_weight w + w (v - unit_weight).
   * These histograms sum the second term, which is zero for all but a few unweighted events. */
  ktm_histograms *excess;
  double unit_weight;
  /* Only if a weight has factors from the warm-up: each weight's calibration, and the sums of
   * `histograms` for one final state of its channels after the other. */
  ktm_calibration *calibrations;
  ktm_final_state final_states[KTM_MAX_CHANNELS];
  size_t final_state_count;
  ktm_buffer by_channel;
} ktm_pass;

void ktm_pass_release(ktm_pass *pass);

/* Makes the events, fills the histograms, and writes them if the pass has a path. */
ktm_status ktm_pass_run(ktm_pass *pass, const double *y_cut, int y_cut_count,
                        const ktm_monitor *monitor, ktm_error *error);

/* The histogram whose bins are the table's values of y_cut. */
size_t ktm_pass_fraction_histogram(const ktm_pass *pass, int fraction);

/* One final state's part of the histograms, as a view. False if it had no event. */
bool ktm_pass_channel(const ktm_pass *pass, int partons, int pairs, ktm_histograms *view);

#endif
