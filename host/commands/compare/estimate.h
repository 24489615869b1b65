/* Values and ratios of a comparison, with errors that know which events are shared. */
#ifndef KTM_HOST_COMMANDS_COMPARE_ESTIMATE_H
#define KTM_HOST_COMMANDS_COMPARE_ESTIMATE_H

#include "host/commands/compare/pass.h"

/* One scheme at one point of the scan. */
typedef struct {
  const ktm_pass *pass;
  int weight;
} ktm_sample;

ktm_estimate ktm_sample_cross_section(ktm_sample sample);
ktm_bin ktm_sample_bin(ktm_sample sample, size_t histogram, int bin);

/* The reference is of another pass, or is the first weight of the same one, or the sample itself.
 */
ktm_estimate ktm_cross_section_ratio(ktm_sample sample, ktm_sample reference);
ktm_estimate ktm_bin_ratio(ktm_sample sample, ktm_sample reference, size_t histogram, int bin);

#endif
