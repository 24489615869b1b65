/* Points for the amplitude tests, and two ways to evaluate them. */
#ifndef KTM_TESTS_PROCESS_POINTS_H
#define KTM_TESTS_PROCESS_POINTS_H

#include "kernels/cpu/loops.h"
#include "kernels/process/ee/parameters.h"
#include "ktmerge/amplitudes.h"

#include <criterion/criterion.h>
#include <gsl/gsl_rng.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define expect_close(value, expected, tolerance)                                                   \
  do {                                                                                             \
    double got = (value), wanted = (expected);                                                     \
    cr_assert(fabs(got / wanted - 1) < (tolerance), "%.15g, expected %.15g", got, wanted);         \
  } while (0)

/* The ids of a point, in chain order, ending in 0. */
typedef int32_t channel[KTM_MAX_PARTONS + 1];

typedef struct {
  int partons;
  int32_t id[KTM_MAX_PARTONS];
  ktm_momentum p[KTM_MAX_PARTONS];
} point;

double dot(ktm_momentum a, ktm_momentum b);

/* Massless, and flat in phase space. */
point random_point(gsl_rng *rng, const channel ids, double energy);
point in_rest_frame(point x);
/* The same directions and three-momenta, with the masses of ew. */
point with_masses(point x, const ktm_electroweak *ew);
/* About axis 0, 1 or 2: x, y or z. */
point rotated(point x, int axis, double angle);
/* Parton `slot` becomes two, `angle` apart, in that slot and the next; the first has the share z of
 * its energy. The caller sets their ids. */
point with_split(point x, int slot, double z, double angle, double azimuth);

/* Through the public interface. */
ktm_amplitudes *amplitudes_with(const char *flags);
double squared(ktm_amplitudes *amplitudes, point x);

/* Through the kernel, for points in chain order. Free the results. */
ktm_electroweak electroweak_with(const char *flags);
ktm_amplitude_plan *plan_for(point x, bool massive);
ktm_amplitude_point *run_kernel(ktm_isa isa, const ktm_amplitude_plan *plan,
                                const ktm_electroweak *ew, const point *points, size_t count);

#endif
