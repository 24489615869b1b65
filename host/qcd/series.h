/* Builds the piecewise Chebyshev series that kernels evaluate with series_at. */
#ifndef KTM_HOST_QCD_SERIES_H
#define KTM_HOST_QCD_SERIES_H

#include "kernels/weights/series.h"

#include <gsl/gsl_math.h>
#include <stdbool.h>

/* Fits a function that is smooth between strictly rising breaks, the two ends included, to 1e-10 of
 * its size. It halves pieces as needed, and gives false if they run out or a value is not finite.
 */
bool ktm_series_fit(const gsl_function *function, const double *breaks, int break_count,
                    ktm_series *series);

/* Replaces a series by its integral from the lower end. */
void ktm_series_integrate(ktm_series *series);

#endif
