/* A closed estimate of a chain's |M|^2 over the Born one, at alpha_s = 1 and averaged over its
 * orientation: a numerator over the product of the invariants of neighbours. It has every soft and
 * collinear pole, is exact for three massless partons but for the colour factor, and only guides
 * the first acceptance step. Its constants were chosen to keep the exact ratio to it narrow, and
 * cannot change the distribution. Energies are in units of their total. */
#ifndef KTM_KERNELS_SAMPLER_ESTIMATE_H
#define KTM_KERNELS_SAMPLER_ESTIMATE_H

#include "kernels/sampler/chain_sample.h"

/* prod s(i, i + 1). Too small for single precision. */
KTM_KERNEL ktm_real chain_poles(int partons, const ktm_chain_sample *chain,
                                const ktm_state *state) {
  ktm_real product = lane_of(1);
  for (int i = 1; i < partons; i++)
    product *= state->momentum[i - 1].e * state->momentum[i].e * chain->angle2[i];
  return product;
}

/* With more than one pair the chain falls into strings from a quark to an antiquark. Each has the
 * eikonal numerator of its ends, and the pole of the gluons that split into them. */
KTM_KERNEL ktm_real string_factors(int partons, const ktm_state *state) {
  ktm_vec4 string = state->momentum[0], with_partners = string;
  ktm_real product = lane_of(1);
  for (int i = 1; i < partons; i++) {
    const ktm_vec4 p = state->momentum[i];
    const ktm_mask gluon = is_gluon_id(state->id[i]), ends = state->id[i] < 0;
    const ktm_mask starts = lane_not(gluon | ends);
    string = select4(starts, p,
                     add4(string, scale4(lane_select(gluon, lane_of(KTM_C(0.5)), lane_of(1)), p)));
    with_partners = add4(p, select4(starts, state->momentum[i - 1], with_partners));
    const ktm_vec4 whole =
        i + 1 < partons ? add4(with_partners, state->momentum[i + 1]) : with_partners;
    product *= lane_select(ends, dot4(string, string) / dot4(whole, whole), lane_of(1));
  }
  return product;
}

/* The poles alone overrate neighbours that are far apart. */
KTM_KERNEL ktm_real wide_angle_factors(int partons, const ktm_chain_sample *chain,
                                       const ktm_state *state) {
  ktm_real product = lane_of(1);
  for (int i = 1; i < partons; i++)
    product *= lane_select(state->id[i - 1] < 0, lane_of(1),
                           KTM_C(1.05) - KTM_C(0.105) * chain->angle2[i]);
  return product;
}

KTM_KERNEL ktm_real chain_numerator(const ktm_channel *channel, const ktm_chain_sample *chain,
                                    const ktm_state *state) {
  const int last = channel->partons - 1;
  ktm_real numerator = 2 * (square(state->momentum[0].e) + square(state->momentum[last].e));
  /* The mass of the inner partons stands for the helicities that survive when both ends are soft.
   */
  const ktm_vec4 ends = add4(state->momentum[0], state->momentum[last]);
  numerator += KTM_C(0.4) * (square(1 - ends.e) - norm2(ends.p));
  for (int i = 1; i < last; i++) {
    numerator *= KTM_C(8 * KTM_PI * KTM_CA);
    if (i == 1) continue;
    /* The splitting functions g -> g g and g -> q qbar, over their poles. */
    const ktm_real before = state->momentum[i - 1].e, own = state->momentum[i].e;
    const ktm_real sharing = before * own / square(before + own);
    const ktm_real gluons = square(1 - sharing * (1 - KTM_C(0.2) * chain->angle2[i]));
    numerator *= lane_select(
        state->id[i - 1] < 0, (1 - KTM_C(1.6) * sharing) * KTM_C(KTM_TR / KTM_CA),
        lane_select(is_gluon_id(state->id[i - 1]) & is_gluon_id(state->id[i]), gluons, lane_of(1)));
  }
  if (channel->partons > 4) numerator *= wide_angle_factors(channel->partons, chain, state);
  return channel->pairs > 1 ? numerator * string_factors(channel->partons, state) : numerator;
}

#endif
