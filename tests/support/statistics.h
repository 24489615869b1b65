/* Comparisons whose tolerance comes from the errors. */
#ifndef KTM_TESTS_SUPPORT_STATISTICS_H
#define KTM_TESTS_SUPPORT_STATISTICS_H

#include "ktmerge/compare.h"

/* (a - b) in units of the combined error. */
double pull(double a, double error_a, double b, double error_b);

/* Fails unless the chi-square lies between its 1e-4 and 1 - 1e-4 quantiles, so errors that are too
 * large fail as well. */
void expect_sound_chi_square(double chi_square, int degrees_of_freedom);

/* The same for the scatter of independent estimates about their mean. */
void expect_true_errors(const ktm_estimate *estimates, int count);

#endif
