#include "host/qcd/nll.h"

#include "host/base/error.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

ktm_nll ktm_nll_of(const ktm_process_settings *process) {
  ktm_nll nll = {.coupling = ktm_coupling_of(process), .scale_factor = 1};
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++)
    nll.mass[flavour] = ktm_amplitude_mass(process, flavour);
  return nll;
}

double ktm_nll_coupling(const ktm_nll *nll, double q) {
  if (nll->fixed_alpha_s > 0) return nll->fixed_alpha_s;
  return (nll->cmw ? ktm_alpha_s_cmw : ktm_alpha_s)(&nll->coupling, nll->scale_factor * q);
}

ktm_status ktm_nll_check_scale(const ktm_nll *nll, double q, ktm_error *error) {
  const double margin = 1.1;
  double lowest = margin * ktm_landau_pole(&nll->coupling) / nll->scale_factor;
  if (nll->fixed_alpha_s > 0 || q >= lowest) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "the scale of %.3g GeV is too low: alpha_s nears its Landau pole below "
                  "%.3g GeV",
                  q, lowest);
}

double ktm_nll_colour(int parton) {
  KTM_ASSERT(parton == KTM_GLUON || (parton >= 1 && parton <= KTM_FLAVOURS));
  return 2 * (parton == KTM_GLUON ? KTM_CA : KTM_CF) / KTM_PI;
}

/* What the mass adds to the integral of P(z) / (2 C_F) over z, for ratio = m / q. */
static double mass_term(double ratio, bool leading_log) {
  double dead_cone = log1p(ratio * ratio) / 2;
  if (leading_log || ratio < 1e-8) return -dead_cone;
  return 0.25 - atan(ratio) / (2 * ratio) - (1 - 0.5 / (ratio * ratio)) * dead_cone;
}

double ktm_nll_remainder(const ktm_nll *nll, int parton, double q) {
  KTM_ASSERT(q > 0 && (parton == KTM_GLUON || (parton >= 1 && parton <= KTM_FLAVOURS)));
  double hard_collinear = nll->leading_log ? 0 : (parton == KTM_GLUON ? 11.0 / 12 : 3.0 / 4);
  double mass = parton == KTM_GLUON ? 0 : mass_term(nll->mass[parton] / q, nll->leading_log);
  return ktm_nll_colour(parton) * (mass - hard_collinear);
}

/* A massive flavour turns on smoothly, and a massless one where it becomes active. */
double ktm_nll_pair_rate(const ktm_nll *nll, int flavour, double q) {
  KTM_ASSERT(q > 0 && flavour >= 1 && flavour <= KTM_FLAVOURS);
  double mass = nll->mass[flavour], open = q * q / (q * q + mass * mass);
  if (nll->leading_log || (mass == 0 && flavour > ktm_active_flavours(&nll->coupling, q))) return 0;
  return KTM_TR / KTM_PI * open * (1 - open / 3);
}

int ktm_nll_breaks(const ktm_nll *nll, double low, double high, double breaks[KTM_NLL_BREAKS]) {
  KTM_ASSERT(low > 0 && high > 0);
  const double narrowest = 1e-9, top = log(high / low);
  double steps[2 * KTM_THRESHOLDS];
  for (int i = 0; i < KTM_THRESHOLDS; i++) {
    steps[2 * i] = log(nll->coupling.threshold[i] / low);
    steps[2 * i + 1] = steps[2 * i] - log(nll->scale_factor);
  }
  gsl_sort(steps, 1, (size_t)2 * KTM_THRESHOLDS);
  int count = 0;
  breaks[count++] = 0;
  for (int i = 0; i < 2 * KTM_THRESHOLDS; i++)
    if (steps[i] > breaks[count - 1] + narrowest && steps[i] < top - narrowest)
      breaks[count++] = steps[i];
  breaks[count++] = top;
  return count;
}
