/* From the numbers of one row of a YODA object to its bin, as YODA 2.1 defines them. */
#ifndef KTM_HOST_ANALYSIS_YODA_BIN_H
#define KTM_HOST_ANALYSIS_YODA_BIN_H

#include "host/analysis/yoda_file.h"

/* `sums` are those of w and w^2, of w x and w x^2 for each coordinate, and last the entries. */
ktm_yoda_bin ktm_yoda_histogram_bin(const double *sums, size_t count, double volume);
ktm_yoda_bin ktm_yoda_profile_bin(const double *sums, size_t count, int axis_count);

/* `row` is the value, then the down and the up shift of each source; NaN where it does not apply.
 * The source `total`, if there is one, stands for all. */
ktm_yoda_bin ktm_yoda_estimate_bin(const double *row, size_t sources, size_t total);

#endif
