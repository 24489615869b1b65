/* Flat massless phase space: RAMBO, Kleiss, Stirling and Ellis, Comput. Phys. Commun. 40 (1986)
 * 359. It shares nothing with the product's sampler. */
#ifndef KTM_TESTS_SUPPORT_FLAT_PHASE_SPACE_H
#define KTM_TESTS_SUPPORT_FLAT_PHASE_SPACE_H

#include "ktmerge/event.h"

#include <gsl/gsl_rng.h>

void flat_point(gsl_rng *rng, int partons, double energy, ktm_momentum *momenta);

/* Flux times phase-space volume: the mean of |M|^2 times this is the cross section in pb. */
double flat_volume_pb(int partons, double energy);

#endif
