/* Dalitz decays: a virtual photon becomes a pair of leptons. */
#ifndef KTM_HOST_HADRONS_DECAYS_LEPTON_PAIRS_H
#define KTM_HOST_HADRONS_DECAYS_LEPTON_PAIRS_H

#include "host/hadrons/decays/phase_space.h"

/* The last products are one or two pairs. The momenta are in the rest frame of the mother. */
void ktm_draw_with_lepton_pairs(int pairs, const ktm_products *products, ktm_draws *draws,
                                ktm_vec4 *momenta);

#endif
