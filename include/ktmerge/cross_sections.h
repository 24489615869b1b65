/* Tree-level cross sections above the merging scale, at a fixed coupling and with no Sudakov
 * factor: what `ktmerge xsec` prints. */
#ifndef KTMERGE_CROSS_SECTIONS_H
#define KTMERGE_CROSS_SECTIONS_H

#include "ktmerge/settings.h"
#include "ktmerge/summary.h"

enum { KTM_MAX_CROSS_SECTIONS = KTM_MAX_PAIRS * KTM_MAX_PAIRS };

typedef struct {
  int partons, quark_pairs;
  ktm_cross_section cross_section;
  uint64_t candidates, amplitude_calls;
} ktm_cross_section_row;

typedef struct {
  double alpha_s;
  const char *backend;
  int count;
  ktm_cross_section_row rows[KTM_MAX_CROSS_SECTIONS];
} ktm_cross_sections;

/* Integrates each row until it reaches the setting rel-error. */
KTM_API ktm_status ktm_integrate(const ktm_settings *settings, const ktm_monitor *monitor,
                                 ktm_cross_sections *result, ktm_error *error);

#endif
