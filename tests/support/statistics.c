#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

double pull(double a, double error_a, double b, double error_b) {
  return (a - b) / hypot(error_a, error_b);
}

void expect_sound_chi_square(double chi_square, int degrees_of_freedom) {
  double p = gsl_cdf_chisq_Q(chi_square, degrees_of_freedom);
  cr_expect(p > 1e-4 && p < 1 - 1e-4, "chi-square %g for %d degrees of freedom", chi_square,
            degrees_of_freedom);
}
