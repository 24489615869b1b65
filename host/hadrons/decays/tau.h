/* Decays of an unpolarised tau to its neutrino and two or more hadrons. */
#ifndef KTM_HOST_HADRONS_DECAYS_TAU_H
#define KTM_HOST_HADRONS_DECAYS_TAU_H

#include "host/hadrons/decays/phase_space.h"

/* The squared matrix element, at most 1. The neutrino is first, and the tau at rest. */
double ktm_tau_weight(const ktm_products *products, const ktm_vec4 *momenta);

#endif
