/* Analytic Durham jet fractions at NLL: hep-ph/0109231, section 2.1, with nothing capped. */
#ifndef KTMERGE_RATES_H
#define KTMERGE_RATES_H

#include "ktmerge/settings.h"

#include <stddef.h>

enum { KTM_MAX_JETS = 64 };

typedef struct {
  double y_cut;
  double fraction[KTM_MAX_JETS + 1]; /* of events with exactly n jets, for n up to max_jets */
} ktm_rates_row;

typedef struct {
  int max_jets;
  size_t count;
  ktm_rates_row *rows;
} ktm_rates;

/* One row for each value of the setting `y-cut`, up to the setting `jets`. */
KTM_API ktm_status ktm_rates_alloc(const ktm_settings *settings, ktm_rates **rates,
                                   ktm_error *error);
KTM_API void ktm_rates_free(ktm_rates *rates);

/* Warns the monitor if a fraction is negative at a y_cut that the settings ask for. The default
 * grid shows the whole range, and where the formulas end. */
KTM_API void ktm_rates_check(const ktm_settings *settings, const ktm_rates *rates,
                             const ktm_monitor *monitor);

#endif
