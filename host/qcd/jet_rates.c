/* The generating functions of Catani et al., Phys. Lett. B269 (1991) 432, as power series in u:
 *
 *     phi_q = u exp(E_q),   E_i(Q) = int dq Gamma_i(q, Q) (phi_g(q) - 1),
 *     phi_g = exp(E_g - F) (u + int dq Gamma_f(q) phi_q(q)^2 exp(F(q) - E_g(q))),
 *
 * with F = int dq Gamma_f. The terms u^2 to u^4 of phi_q^2 are eqs. 2.2 to 2.4 of hep-ph/0109231.
 * Gamma_i is linear in ln Q, so the integrals obey ordinary differential equations in ln Q. */
#include "host/qcd/jet_rates.h"

#include "host/base/error.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <math.h>
#include <string.h>

/* The state holds these power series, `terms` numbers each. */
enum {
  EMISSIONS, /* int dq / q alpha_s (phi_g - 1) */
  PAIRS,     /* the integral in phi_g */
  GLUON,     /* E_g - F */
  LIGHT,     /* E_q of each kind of quark */
  CHARM,
  BOTTOM,
  SERIES,
  MAX_TERMS = KTM_MAX_JETS + 1
};

typedef struct {
  const ktm_nll *nll;
  double resolution;
  int terms;
  double low, high; /* the smooth stretch of ln(q / resolution) that is being crossed */
} evolution;

static int series_of(int flavour) {
  return flavour < KTM_CHARM ? LIGHT : CHARM + flavour - KTM_CHARM;
}

static int parton_of(int series) {
  return series == GLUON ? KTM_GLUON : KTM_CHARM + series - CHARM;
}

static void exponentiate(const double *exponent, int terms, double *result) {
  result[0] = exp(exponent[0]);
  for (int n = 1; n < terms; n++) {
    result[n] = 0;
    for (int k = 1; k <= n; k++)
      result[n] += k * exponent[k] * result[n - k];
    result[n] /= n;
  }
}

/* Adds factor u^2 exp(2 quark - gluon); `gluon` may be NULL. */
static void add_pair(double factor, const double *quark, const double *gluon, int terms,
                     double *sum) {
  double exponent[MAX_TERMS] = {0}, pair[MAX_TERMS];
  for (int n = 0; n < terms; n++)
    exponent[n] = 2 * quark[n] - (gluon ? gluon[n] : 0);
  exponentiate(exponent, terms - 2, pair);
  for (int n = 2; n < terms; n++)
    sum[n] += factor * pair[n - 2];
}

static void gluon_function_less_one(const double *state, int terms, double *result) {
  double exponential[MAX_TERMS];
  exponentiate(state + GLUON * terms, terms, exponential);
  for (int n = 0; n < terms; n++) {
    result[n] = n ? exponential[n - 1] : -1;
    for (int k = 2; k <= n; k++)
      result[n] += state[PAIRS * terms + k] * exponential[n - k];
  }
}

static int derivatives(double x, const double *state, double *slope, void *context) {
  const evolution *e = context;
  const int terms = e->terms;
  /* At a threshold, take the side that belongs to this stretch. */
  const double inside = 1e-13,
               q = e->resolution * exp(fmin(fmax(x, e->low + inside), e->high - inside));
  const double alpha_s = ktm_nll_coupling(e->nll, q);
  double *emission = slope + EMISSIONS * terms;
  gluon_function_less_one(state, terms, emission);
  for (int n = 0; n < terms; n++) {
    emission[n] *= alpha_s;
    slope[PAIRS * terms + n] = 0;
  }
  for (int series = GLUON; series < SERIES; series++) {
    double colour = ktm_nll_colour(parton_of(series));
    double remainder = ktm_nll_remainder(e->nll, parton_of(series), q);
    for (int n = 0; n < terms; n++)
      slope[series * terms + n] = colour * state[EMISSIONS * terms + n] + remainder * emission[n];
  }
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++) {
    double rate = alpha_s * ktm_nll_pair_rate(e->nll, flavour, q);
    slope[GLUON * terms] -= rate;
    add_pair(rate, state + series_of(flavour) * terms, state + GLUON * terms, terms,
             slope + PAIRS * terms);
  }
  return GSL_SUCCESS;
}

static ktm_status evolve(evolution *e, double energy, double *state, ktm_error *error) {
  gsl_odeiv2_system system = {derivatives, NULL, (size_t)SERIES * e->terms, e};
  gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_standard_new(&system, gsl_odeiv2_step_rk8pd,
                                                                   1e-3, 1e-20, 1e-11, 1, 1);
  if (!driver) return ktm_out_of_memory(error);
  double breaks[KTM_NLL_BREAKS], x = 0;
  int count = ktm_nll_breaks(e->nll, e->resolution, energy, breaks), status = GSL_SUCCESS;
  for (int i = 1; i < count && status == GSL_SUCCESS && x < breaks[i]; i++) {
    e->low = breaks[i - 1];
    e->high = breaks[i];
    gsl_odeiv2_driver_reset(driver);
    status = gsl_odeiv2_driver_apply(driver, &x, e->high, state);
  }
  gsl_odeiv2_driver_free(driver);
  if (status == GSL_SUCCESS) return KTM_OK;
  return ktm_fail(error, KTM_FAILED, "the NLL jet rates at %g GeV do not converge", e->resolution);
}

ktm_status ktm_nll_jet_rates(const ktm_nll *nll, const ktm_quark_pair_source *source,
                             double resolution, int max_jets, double *rates, ktm_error *error) {
  KTM_ASSERT(max_jets >= 2 && max_jets <= KTM_MAX_JETS);
  KTM_ASSERT(resolution <= source->energy);
  KTM_TRY(ktm_nll_check_scale(nll, resolution, error));
  evolution e = {.nll = nll, .resolution = resolution, .terms = max_jets + 1};
  double state[SERIES * MAX_TERMS] = {0}, total = 0;
  KTM_TRY(evolve(&e, source->energy, state, error));
  memset(rates, 0, (size_t)e.terms * sizeof *rates);
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++) {
    total += source->share[flavour];
    add_pair(source->share[flavour], state + series_of(flavour) * e.terms, NULL, e.terms, rates);
  }
  for (int n = 0; n <= max_jets; n++)
    rates[n] /= total;
  return KTM_OK;
}
