/* Whether files that several versions made are parts of one sample, and how their weights join. */
#ifndef KTM_HOST_OUTPUT_MIXED_SAMPLE_H
#define KTM_HOST_OUTPUT_MIXED_SAMPLE_H

#include "host/output/sample_files.h"

/* All files of both sets must have the same physics and the same settings. A set may be empty.
 * `given` has the schemes of a library's user. */
ktm_status ktm_check_one_sample(const ktm_sample_files *events, const ktm_sample_files *histograms,
                                const ktm_settings *given, ktm_error *error);

/* What the unit of a part's weights becomes in a sample that another version began. */
double ktm_unit_weight_within(const ktm_sample_info *part, const ktm_sample_info *whole);

#endif
