#include "host/qcd/series.h"

#include <gsl/gsl_chebyshev.h>

/* The terms left out, relative to the largest, in double and in single precision. */
static const double tolerance[2] = {1e-10, 1e-7};

/* GSL works in the caller's arrays, and doubles the first coefficient. */
static gsl_cheb_series gsl_view(double *coefficients, double *samples, double low, double high) {
  return (gsl_cheb_series){.c = coefficients,
                           .f = samples,
                           .order = KTM_SERIES_TERMS - 1,
                           .order_sp = KTM_SERIES_TERMS - 1,
                           .a = low,
                           .b = high};
}

static int terms_needed(const ktm_series_piece *piece, double relative_error) {
  double largest = 0, tail = 0;
  for (int k = 0; k < KTM_SERIES_TERMS; k++)
    largest = fmax(largest, fabs(piece->coefficient[k].value));
  int terms = KTM_SERIES_TERMS;
  for (; terms > 1; terms--) {
    tail += fabs(piece->coefficient[terms - 1].value);
    if (!(tail <= relative_error * largest)) break;
  }
  return terms;
}

static ktm_series_piece piece_of(const gsl_cheb_series *fit) {
  ktm_series_piece piece = {.low = ktm_constant_of(fit->a),
                            .high = ktm_constant_of(fit->b),
                            .slope = ktm_constant_of(2 / (fit->b - fit->a))};
  for (int k = 0; k < KTM_SERIES_TERMS; k++)
    piece.coefficient[k] = ktm_constant_of(k ? fit->c[k] : fit->c[0] / 2);
  for (int single = 0; single < 2; single++)
    piece.terms[single] = terms_needed(&piece, tolerance[single]);
  return piece;
}

static bool append_pieces(const gsl_function *function, double low, double high,
                          ktm_series *series) {
  if (series->pieces == KTM_SERIES_PIECES || !(low < high)) return false;
  double coefficients[KTM_SERIES_TERMS], samples[KTM_SERIES_TERMS];
  gsl_cheb_series fit = gsl_view(coefficients, samples, low, high);
  gsl_cheb_init(&fit, function, low, high);
  if (!isfinite(coefficients[0])) return false;
  ktm_series_piece piece = piece_of(&fit);
  /* One small term may be an accident; two show convergence. */
  if (piece.terms[0] <= KTM_SERIES_TERMS - 2) {
    series->piece[series->pieces++] = piece;
    return true;
  }
  double middle = (low + high) / 2;
  return low < middle && middle < high && append_pieces(function, low, middle, series) &&
         append_pieces(function, middle, high, series);
}

bool ktm_series_fit(const gsl_function *function, const double *breaks, int break_count,
                    ktm_series *series) {
  KTM_ASSERT(break_count >= 2);
  series->pieces = 0;
  for (int i = 1; i < break_count; i++)
    if (!append_pieces(function, breaks[i - 1], breaks[i], series)) return false;
  return series->pieces > 0;
}

void ktm_series_integrate(ktm_series *series) {
  double below = 0;
  for (int i = 0; i < series->pieces; i++) {
    ktm_series_piece *piece = &series->piece[i];
    double of_integrand[KTM_SERIES_TERMS], of_integral[KTM_SERIES_TERMS];
    for (int k = 0; k < KTM_SERIES_TERMS; k++)
      of_integrand[k] = (k ? 1 : 2) * piece->coefficient[k].value;
    gsl_cheb_series integrand = gsl_view(of_integrand, NULL, piece->low.value, piece->high.value);
    gsl_cheb_series integral = gsl_view(of_integral, NULL, integrand.a, integrand.b);
    gsl_cheb_calc_integ(&integral, &integrand);
    of_integral[0] += 2 * below;
    below = gsl_cheb_eval(&integral, integral.b);
    *piece = piece_of(&integral);
  }
}
