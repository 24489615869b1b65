#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

double pull(double a, double error_a, double b, double error_b) {
  return (a - b) / hypot(error_a, error_b);
}

void expect_sound_chi_square(double chi_square, int degrees_of_freedom) {
  double p = gsl_cdf_chisq_Q(chi_square, degrees_of_freedom);
  cr_expect(p > 1e-4 && p < 1 - 1e-4, "chi-square %g for %d degrees of freedom", chi_square,
            degrees_of_freedom);
}

void expect_true_errors(const ktm_estimate *estimates, int count) {
  double mean = gsl_stats_mean(&estimates->value, 2, count), chi_square = 0;
  for (int i = 0; i < count; i++)
    chi_square += pow((estimates[i].value - mean) / estimates[i].error, 2);
  expect_sound_chi_square(chi_square, count - 1);
}
