/* The standard histograms of event files. */
#ifndef KTMERGE_ANALYSE_H
#define KTMERGE_ANALYSE_H

#include "ktmerge/status.h"
#include "ktmerge/summary.h"

typedef struct {
  ktm_summary summary; /* its events, cross sections and particles an event; pb is 0 if unknown */
  int incomplete_files;
} ktm_analysis_report;

/* Every weight of the files, the nominal one first. */
typedef struct {
  size_t count;
  const char *const *names;
  const ktm_weight_summary *by_weight;
} ktm_analysed_weights;

/* The files are parts of one sample: they have the same energy and the same weights. Writes YODA to
 * `output`; `overwrite` allows replacing a file.
 * A file that is cut off or damaged gives the events before the fault. The histograms are then
 * written all the same, `incomplete_files` is not 0, and the result is KTM_BAD_INPUT. */
KTM_API ktm_status ktm_analyse_files(const char *const *paths, int count, const char *output,
                                     int overwrite, const ktm_monitor *monitor,
                                     ktm_analysis_report *report, ktm_error *error);

/* The report has room for KTM_MAX_WEIGHTS weights, though the histograms have all. This call gives
 * all. *weights is NULL unless the histograms were written. */
KTM_API ktm_status ktm_analyse_files_all(const char *const *paths, int count, const char *output,
                                         int overwrite, const ktm_monitor *monitor,
                                         ktm_analysis_report *report,
                                         ktm_analysed_weights **weights, ktm_error *error);
KTM_API void ktm_analysed_weights_free(ktm_analysed_weights *weights);

#endif
