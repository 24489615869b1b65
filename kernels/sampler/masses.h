/* Gives massless partons their masses by shrinking all three-momenta alike: the map and Jacobian of
 * Kleiss, Stirling and Ellis, Comput. Phys. Commun. 40 (1986) 359, section 4. */
#ifndef KTM_KERNELS_SAMPLER_MASSES_H
#define KTM_KERNELS_SAMPLER_MASSES_H

#include "kernels/event/state.h"

/* table[|id|] for a quark, and zero for a gluon. table[0] must be zero. */
KTM_KERNEL ktm_real by_quark_flavour(const ktm_constant *table, ktm_real id) {
  KTM_ASSERT(table[0].value == 0);
  return lane_gather(table, lane_keep(id < (ktm_scalar)KTM_GLUON, lane_abs(id)));
}

/* Momenta are in units of state->energy. Lanes too light for their masses must not be alive.
 * Returns the ratio of the massive to the massless phase space. */
KTM_KERNEL ktm_real give_masses(const ktm_constant *masses, int partons, ktm_mask alive,
                                ktm_state *state) {
  KTM_ASSERT(partons >= 2 && partons <= KTM_MAX_PARTONS);
  ktm_real mass2[KTM_MAX_PARTONS], total = lane_of(0), per_energy = 1 / state->energy;
  for (int i = 0; i < partons; i++) {
    ktm_real mass = by_quark_flavour(masses, state->id[i]) * per_energy;
    mass2[i] = square(mass);
    total += mass;
  }
  /* The energy is convex in the factor, so Newton's method descends from this upper bound. */
  ktm_real factor = lane_sqrt(1 - square(total));
  for (int iteration = 0; iteration < 40; iteration++) {
    ktm_real excess = lane_of(-1), slope = lane_of(0);
    for (int i = 0; i < partons; i++) {
      ktm_real p2 = square(state->momentum[i].e);
      ktm_real energy = lane_sqrt(mass2[i] + square(factor) * p2);
      excess += energy;
      slope += p2 / energy;
    }
    ktm_real change = excess / (factor * slope);
    factor -= change;
    if (!lane_any(alive & (change > factor * KTM_C(KTM_SINGLE ? 1e-3 : 1e-8)))) break;
  }
  ktm_real jacobian = 1 / (factor * square(factor)), sum = lane_of(0);
  for (int i = 0; i < partons; i++) {
    ktm_real p = factor * state->momentum[i].e, energy = lane_sqrt(mass2[i] + square(p));
    state->momentum[i] = vec4(energy, scale3(factor, state->momentum[i].p));
    jacobian *= square(factor) * p / energy;
    sum += square(p) / energy;
  }
  return jacobian / sum;
}

#endif
