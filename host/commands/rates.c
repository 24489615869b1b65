#include "host/base/error.h"
#include "host/base/number.h"
#include "host/process/process.h"
#include "host/qcd/jet_rates.h"
#include "host/settings/settings.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_Y_CUTS = 1000 };

/* Five points a decade from 0.1 down to 1e-5, as far as the resolution stays above 1 GeV. */
static int grid_of(const ktm_nll *nll, double energy, double *y_cut) {
  int count = 0;
  for (int step = 25; step >= 5; step--) {
    double y = pow(10, -step / 5.0), resolution = energy * sqrt(y);
    bool is_usable = resolution >= 1 && ktm_nll_check_scale(nll, resolution, NULL) == KTM_OK;
    /* The last point stays, to be refused with the reason if need be. */
    if (is_usable || step == 5) y_cut[count++] = y;
  }
  return count;
}

static ktm_status fill(const ktm_settings *settings, ktm_rates *rates, ktm_error *error) {
  ktm_quark_pair_source source;
  KTM_TRY(ktm_quark_pair_source_of(&settings->process, &source, error));
  const ktm_nll nll = ktm_nll_of(&settings->process);
  double y_cut[MAX_Y_CUTS];
  int count = *settings->weighting.y_cut
                  ? ktm_numbers_from_text(settings->weighting.y_cut, y_cut, MAX_Y_CUTS)
                  : grid_of(&nll, source.energy, y_cut);
  if (count < 1) return ktm_fail(error, KTM_BAD_INPUT, "y-cut takes 1 to %d values", MAX_Y_CUTS);
  rates->max_jets = settings->weighting.jets;
  rates->count = (size_t)count;
  rates->rows = calloc(rates->count, sizeof *rates->rows);
  if (!rates->rows) return ktm_out_of_memory(error);
  for (int i = 0; i < count; i++) {
    ktm_error cause;
    rates->rows[i].y_cut = y_cut[i];
    ktm_status status = ktm_nll_jet_rates(&nll, &source, source.energy * sqrt(y_cut[i]),
                                          rates->max_jets, rates->rows[i].fraction, &cause);
    if (status != KTM_OK) return ktm_fail(error, status, "y-cut %g: %s", y_cut[i], cause.message);
  }
  return KTM_OK;
}

ktm_status ktm_rates_alloc(const ktm_settings *settings, ktm_rates **rates, ktm_error *error) {
  ktm_settings *resolved;
  *rates = NULL;
  KTM_TRY(ktm_settings_resolve(settings, KTM_COMMAND_RATES, &resolved, error));
  ktm_rates *made = calloc(1, sizeof *made);
  ktm_status status = made ? fill(resolved, made, error) : ktm_out_of_memory(error);
  ktm_settings_free(resolved);
  if (status == KTM_OK)
    *rates = made;
  else
    ktm_rates_free(made);
  return status;
}

void ktm_rates_check(const ktm_settings *settings, const ktm_rates *rates,
                     const ktm_monitor *monitor) {
  if (!ktm_settings_given(settings, "y-cut")) return;
  const double rounding = 1e-8;
  double first_y_cut = INFINITY, lowest = 0;
  for (const ktm_rates_row *row = rates->rows; row < rates->rows + rates->count; row++)
    for (int jets = 2; jets <= rates->max_jets; jets++) {
      if (row->fraction[jets] < -rounding) first_y_cut = fmin(first_y_cut, row->y_cut);
      lowest = fmin(lowest, row->fraction[jets]);
    }
  if (isfinite(first_y_cut))
    ktm_warn(monitor,
             "from y-cut %.3g on some fractions are negative, down to %.2g: the NLL formulas hold "
             "only where ln y_cut is large. There, take the fractions from a run",
             first_y_cut, lowest);
}

void ktm_rates_free(ktm_rates *rates) {
  if (rates) free(rates->rows);
  free(rates);
}
