/* Samples a colour chain in the variables in which its poles and its cut factorise.
 *
 * At large Nc a chain's |M|^2 is close to 1 / prod s(i, i + 1), and s = E E' u with
 * u = 2 (1 - cos theta). Against phase space that is flat in ln E for each inner parton and in ln u
 * for each gap between neighbours. The Durham cut is min(E, E')^2 u > y.
 *
 * The chain is cut at one gap, the joint, into two wings, and one parton of each is its leader. The
 * others, the followers, get their final energies, and the other gaps their final angles, above the
 * cut. The leaders' energies and the turning of the wings then conserve momentum (wings.h).
 * Energies are in units of their total. */
#ifndef KTM_KERNELS_SAMPLER_CHAIN_H
#define KTM_KERNELS_SAMPLER_CHAIN_H

#include "kernels/sampler/axis.h"
#include "kernels/sampler/masses.h"
#include "kernels/sampler/wings.h"

/* A parton's level is ln(E / least). For the cut, E is the massless energy plus the mass, which is
 * more than give_masses can make of it. */
typedef struct {
  ktm_real least, highest_level;
  const ktm_constant *masses; /* as for give_masses; NULL if all are zero */
  ktm_real per_energy;
} ktm_chain_limits;

/* In GeV. A parton passes the cut only with E^2 > y / 4, and has at most half of the energy. */
KTM_KERNEL ktm_chain_limits chain_limits(ktm_real merging_scale2, const ktm_constant *masses,
                                         ktm_real energy) {
  const ktm_real per_energy = 1 / energy, root = lane_sqrt(merging_scale2) * per_energy;
  const ktm_chain_limits limits = {KTM_C(0.5) * root, -lane_log(root), masses, per_energy};
  return limits;
}

/* Places the (antiquark, quark) pairs among the gluons, all patterns and flavours alike. */
KTM_KERNEL void choose_identities(const ktm_channel *channel, ktm_real flavour, ktm_state *state,
                                  ktm_chain_sample *chain) {
  const int last = channel->partons - 1;
  state->id[0] = flavour;
  state->id[last] = -flavour;
  ktm_real pairs_left = lane_of((ktm_scalar)(channel->pairs - 1));
  for (int i = 1; i < last; i++) {
    state->id[i] = lane_of(KTM_GLUON);
    if (channel->pairs == 1) continue;
    const ktm_mask ends_pair = state->id[i - 1] < 0;
    state->id[i] = lane_select(ends_pair, -state->id[i - 1], state->id[i]);
    if (i + 1 == last) break;
    const ktm_real chance =
        lane_keep(lane_not(ends_pair), pairs_left / ((ktm_scalar)(last - i) - pairs_left));
    ktm_real u = chain->random[i - 1].u[KTM_U_IDENTITY];
    const ktm_mask starts_pair = decide(chance, &u);
    chain->weight /= lane_select(starts_pair, chance * KTM_C(1.0 / KTM_FLAVOURS), 1 - chance);
    pairs_left -= lane_keep(starts_pair, lane_of(1));
    state->id[i] = lane_select(starts_pair, -1 - choose_among(KTM_FLAVOURS, &u), state->id[i]);
  }
}

/* The place of a wing's leader, counted from the end of the chain; makes u uniform again. */
KTM_KERNEL ktm_real choose_leader(ktm_real inner_partons, ktm_real *u) {
  const ktm_real scaled = *u * (inner_partons + (ktm_scalar)KTM_END_PREFERENCE);
  const ktm_real whole = lane_floor(scaled);
  *u = scaled - whole;
  return lane_clamp(whole - (ktm_scalar)(KTM_END_PREFERENCE - 1), lane_of(0), inner_partons);
}

/* The chances of the leaders are part of sum_over_joints. */
KTM_KERNEL void choose_joint(const ktm_channel *channel, ktm_chain_sample *chain,
                             ktm_lane_trace *trace) {
  const int last = channel->partons - 1;
  ktm_axis_point point =
      sample_axis(channel, lane_of(KTM_JOINT_AXIS), chain->random[last - 2].u[KTM_U_JOINT]);
  chain->joint = 1 + choose_among(last, &point.x);
  chain->leader[0] = choose_leader(chain->joint - 1, &point.x);
  chain->leader[1] = (ktm_scalar)last - choose_leader((ktm_scalar)last - chain->joint, &point.x);
  chain->weight *= point.jacobian * (ktm_scalar)last;
  if (trace) trace->cell[1] = point.cell;
}

/* Flat in the level. A mass lets a quark pass the cut with any momentum. */
KTM_KERNEL ktm_real draw_energy(const ktm_chain_limits *limits, ktm_real id, ktm_real x,
                                ktm_real *level, ktm_real *weight) {
  if (!limits->masses) {
    *level = limits->highest_level * x;
    *weight *= limits->highest_level;
    return limits->least * lane_exp(*level);
  }
  const ktm_real mass = by_quark_flavour(limits->masses, id) * limits->per_energy;
  const ktm_real lowest = lane_max(mass, limits->least);
  const ktm_real range = lane_log((KTM_C(0.5) + mass) / lowest);
  const ktm_real with_mass = lowest * lane_exp(range * x);
  const ktm_real energy = lane_max(with_mass - mass, lane_of(KTM_C(1e-9)));
  *level = lane_log(lowest / limits->least) + range * x;
  *weight *= range * with_mass / energy;
  return energy;
}

/* Sets the level of each parton. A leader's is not known yet, and counts as endless. */
KTM_KERNEL void choose_energies(const ktm_channel *channel, const ktm_chain_limits *limits,
                                const ktm_state *state, ktm_chain_sample *chain, ktm_real *level,
                                ktm_lane_trace *trace) {
  const int last = channel->partons - 1;
  for (int i = 0; i <= last; i++) {
    chain->energy[i] = lane_of(0);
    level[i] = lane_of(KTM_C(INFINITY));
  }
  for (int f = 0; f < last - 1; f++) {
    const ktm_real place =
        lane_select((ktm_scalar)f < chain->leader[0], lane_of((ktm_scalar)f),
                    lane_select((ktm_scalar)(f + 1) < chain->leader[1],
                                lane_of((ktm_scalar)(f + 1)), lane_of((ktm_scalar)(f + 2))));
    ktm_real id = state->id[f];
    for (int i = f + 1; i <= f + 2; i++)
      id = lane_select(place == (ktm_scalar)i, state->id[i], id);
    const ktm_real kind = lane_select(
        (place == 0) | (place == (ktm_scalar)last), lane_of(KTM_END_QUARK),
        lane_select(is_gluon_id(id), lane_of(KTM_INNER_GLUON), lane_of(KTM_INNER_QUARK)));
    const ktm_axis_point point = sample_axis(channel, kind, chain->random[f].u[KTM_U_ENERGY]);
    chain->weight *= point.jacobian;
    ktm_real own_level;
    const ktm_real energy = draw_energy(limits, id, point.x, &own_level, &chain->weight);
    for (int i = f; i <= f + 2; i++) {
      chain->energy[i] = lane_select(place == (ktm_scalar)i, energy, chain->energy[i]);
      level[i] = lane_select(place == (ktm_scalar)i, own_level, level[i]);
    }
    if (trace) trace->cell[2 + 2 * f] = point.cell;
  }
}

KTM_KERNEL ktm_real energy_class(const ktm_chain_limits *limits, ktm_real level) {
  const ktm_real place = level * ((ktm_scalar)KTM_ENERGY_CLASSES / limits->highest_level);
  return lane_floor(lane_clamp(place, lane_of(0), lane_of(KTM_ENERGY_CLASSES - 1)));
}

KTM_KERNEL ktm_real gap_kind(const ktm_state *state, int gap) {
  return lane_select(
      is_gluon_id(state->id[gap - 1]) | is_gluon_id(state->id[gap]), lane_of(KTM_GAP_GLUON),
      lane_select(state->id[gap] > 0, lane_of(KTM_GAP_PAIR), lane_of(KTM_GAP_NO_POLE)));
}

/* Flat in ln u, from the cut to 4: that range is twice the level of the softer parton. */
KTM_KERNEL void choose_strides(const ktm_channel *channel, const ktm_chain_limits *limits,
                               const ktm_state *state, const ktm_real *level,
                               ktm_chain_sample *chain, ktm_lane_trace *trace) {
  for (int s = 0; s < channel->partons - 2; s++) {
    const ktm_mask in_first = (ktm_scalar)(s + 1) < chain->joint;
    const ktm_real softer = lane_min(level[s + 1], lane_select(in_first, level[s], level[s + 2]));
    const ktm_real kind = lane_select(in_first, gap_kind(state, s + 1), gap_kind(state, s + 2));
    const ktm_real axis = (ktm_scalar)KTM_FIRST_ANGLE_AXIS + kind * (ktm_scalar)KTM_ENERGY_CLASSES +
                          energy_class(limits, softer);
    const ktm_axis_point point = sample_axis(channel, axis, chain->random[s].u[KTM_U_ANGLE]);
    chain->stride[s] = 4 * lane_exp(2 * softer * (point.x - 1));
    chain->weight *= point.jacobian * softer * KTM_C(2 / (16 * KTM_PI * KTM_PI));
    if (trace) trace->cell[3 + 2 * s] = point.cell;
  }
}

/* Makes the channel's partons without masses, with `flavour` at the ends of the chain. It takes
 * partons - 2 Philox draws from `first_draw` on. `trace` may be NULL. */
KTM_KERNEL void sample_chain(const ktm_channel *channel, ktm_stream stream, ktm_word number,
                             uint32_t first_draw, const ktm_chain_limits *limits, ktm_real flavour,
                             ktm_state *state, ktm_chain_sample *chain, ktm_lane_trace *trace) {
  const int partons = channel->partons;
  KTM_ASSERT(partons >= 3 && partons <= KTM_MAX_PARTONS);
  KTM_ASSERT(channel->pairs >= 1 && 2 * channel->pairs <= partons);
  for (int i = 0; i < partons - 2; i++)
    chain->random[i] = draw_uniforms(stream, number, first_draw + (uint32_t)i);
  chain->weight = lane_of(1);
  chain->alive = limits->highest_level > 0;
  choose_identities(channel, flavour, state, chain);
  choose_joint(channel, chain, trace);
  ktm_real level[KTM_MAX_PARTONS];
  choose_energies(channel, limits, state, chain, level, trace);
  choose_strides(channel, limits, state, level, chain, trace);
  close_chain(partons, chain, state);
}

#endif
