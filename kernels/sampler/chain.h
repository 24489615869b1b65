/* Samples a colour chain in the variables in which its poles factorise.
 *
 * At large Nc a chain's |M|^2 is close to 1 / prod s(i, i + 1), and s = E E' u with
 * u = 2 (1 - cos theta). Against phase space that is flat in ln E for each inner parton and in ln u
 * for each gap. So the chain is cut at one gap into two wings, and each wing is a random walk of
 * directions with its own shares of energy. The wings are then put back to back and scaled to
 * conserve momentum, which changes no angle within a wing. Energies are in units of their total. */
#ifndef KTM_KERNELS_SAMPLER_CHAIN_H
#define KTM_KERNELS_SAMPLER_CHAIN_H

#include "kernels/event/state.h"
#include "kernels/math/random.h"
#include "kernels/sampler/axis.h"

typedef struct {
  ktm_uniforms random[KTM_MAX_PARTONS]; /* of each parton but the first */
  ktm_real share[KTM_MAX_PARTONS];      /* of its wing's energy */
  ktm_real angle2[KTM_MAX_PARTONS];     /* u, to the parton before it */
  ktm_real joint;                       /* the first parton of the second wing */
  ktm_real weight;                      /* phase space / (density prod s(i, i + 1)), over Born's */
  ktm_mask alive;
} ktm_chain_sample;

/* What each parton's four random numbers decide. The last parton has no share or identity to draw.
 */
enum { KTM_U_SHARE, KTM_U_ANGLE, KTM_U_AZIMUTH, KTM_U_IDENTITY };
enum { KTM_U_JOINT = KTM_U_SHARE, KTM_U_TWIST = KTM_U_IDENTITY };

KTM_KERNEL ktm_mask is_gluon_id(ktm_real id) {
  return id == (ktm_scalar)KTM_GLUON;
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
    const ktm_real chance =
        lane_keep(lane_not(ends_pair), pairs_left / ((ktm_scalar)(last - i) - pairs_left));
    ktm_real u = chain->random[i].u[KTM_U_IDENTITY];
    const ktm_mask starts_pair = decide(chance, &u);
    chain->weight /= lane_select(starts_pair, chance * KTM_C(1.0 / KTM_FLAVOURS), 1 - chance);
    pairs_left -= lane_keep(starts_pair, lane_of(1));
    state->id[i] =
        lane_select(ends_pair, -state->id[i - 1],
                    lane_select(starts_pair, -1 - choose_among(KTM_FLAVOURS, &u), state->id[i]));
  }
}

/* The inner partons in the wing of parton i, less one: the context of its axes. */
KTM_KERNEL ktm_real wing_size(const ktm_chain_sample *chain, int partons, int i) {
  ktm_real size =
      lane_select((ktm_scalar)i < chain->joint, chain->joint, (ktm_scalar)partons - chain->joint);
  return lane_max(size - 2, lane_of(0));
}

/* A gluon's share is flat in its logarithm, from the least that can pass the cut. A quark's has no
 * pole, and reaches zero because a mass can lift it over the cut. The ends take what is left. */
KTM_KERNEL void choose_shares(const ktm_channel *channel, ktm_real cut, const ktm_state *state,
                              ktm_chain_sample *chain, ktm_lane_trace *trace) {
  const int last = channel->partons - 1;
  const ktm_real least = KTM_C(0.5) * lane_sqrt(cut), range = lane_log(1 + 1 / least);
  chain->share[0] = chain->share[last] = lane_of(1);
  for (int i = 1; i < last; i++) {
    const ktm_mask gluon = is_gluon_id(state->id[i]), first_wing = (ktm_scalar)i < chain->joint;
    const ktm_real axis =
        wing_size(chain, last + 1, i) + lane_keep(lane_not(gluon), lane_of(KTM_WING_SIZES));
    const ktm_axis_point point = sample_axis(channel, axis, chain->random[i].u[KTM_U_SHARE]);
    const ktm_real grown = least * lane_exp(range * point.x);
    chain->share[i] = lane_select(gluon, grown, grown - least);
    chain->weight *= point.jacobian * range * grown / chain->share[i];
    chain->share[0] -= lane_keep(first_wing, chain->share[i]);
    chain->share[last] -= lane_keep(lane_not(first_wing), chain->share[i]);
    if (trace) trace->cell[last + i] = point.cell;
  }
  chain->alive = (chain->share[0] > 0) & (chain->share[last] > 0);
}

/* u is flat in its logarithm above the cut, as far as that is known before the wings are scaled,
 * and flat in itself below. The gap at the joint gets an angle too, which the joining discards. */
KTM_KERNEL void choose_angles(const ktm_channel *channel, ktm_real cut, const ktm_state *state,
                              ktm_chain_sample *chain, ktm_lane_trace *trace) {
  const ktm_scalar below = KTM_C(3.0 / 16);
  for (int i = 1; i < channel->partons; i++) {
    const ktm_mask left = is_gluon_id(state->id[i - 1]), right = is_gluon_id(state->id[i]);
    const ktm_real kind = lane_select(
        left | right,
        lane_select(left & right, lane_of(KTM_GAP_GLUONS), lane_of(KTM_GAP_QUARK_GLUON)),
        lane_select(state->id[i] > 0, lane_of(KTM_GAP_PAIR), lane_of(KTM_GAP_NO_POLE)));
    const ktm_real size = wing_size(chain, channel->partons, i);
    const ktm_axis_point point = sample_axis(
        channel, (ktm_scalar)KTM_FIRST_ANGLE_AXIS + kind * (ktm_scalar)KTM_WING_SIZES + size,
        chain->random[i].u[KTM_U_ANGLE]);
    /* A wing seldom has more than this part of the energy. */
    const ktm_real softer = KTM_C(0.65) * lane_min(chain->share[i - 1], chain->share[i]);
    const ktm_real pivot = lane_min(cut / square(softer), lane_of(KTM_C(1.5)));
    const ktm_real slope = lane_log(4 / pivot) * (1 / (1 - below));
    const ktm_mask small = point.x < below, joint = chain->joint == (ktm_scalar)i;
    chain->angle2[i] =
        pivot * lane_select(small, point.x * (1 / below), lane_exp(slope * (point.x - below)));
    chain->weight *=
        lane_select(joint, lane_of(1), point.jacobian * lane_select(small, 1 / point.x, slope));
    if (trace) trace->cell[i] = lane_select(joint, trace->cell[i], point.cell);
  }
}

/* Leaves each parton's share times its direction, and the sum over each wing. */
KTM_KERNEL void walk(int partons, const ktm_chain_sample *chain, ktm_state *state, ktm_vec3 *wing) {
  const ktm_real zero = lane_of(0);
  ktm_vec3 direction = vec3(zero, zero, lane_of(1));
  wing[0] = state->momentum[0].p = scale3(chain->share[0], direction);
  wing[1] = vec3(zero, zero, zero);
  for (int i = 1; i < partons; i++) {
    const ktm_real u = chain->angle2[i];
    direction = add3(scale3(1 - KTM_C(0.5) * u, direction),
                     scale3(lane_sqrt(u * lane_abs(1 - KTM_C(0.25) * u)),
                            unit_across(direction, chain->random[i].u[KTM_U_AZIMUTH])));
    const ktm_vec3 p = state->momentum[i].p = scale3(chain->share[i], direction);
    const ktm_mask first_wing = (ktm_scalar)i < chain->joint;
    wing[0] = select3(first_wing, add3(wing[0], p), wing[0]);
    wing[1] = select3(first_wing, wing[1], add3(wing[1], p));
  }
}

/* Turns the first wing to +z and the second to -z, and scales them until the momenta balance. */
KTM_KERNEL void join_wings(int partons, const ktm_vec3 *wing, ktm_chain_sample *chain,
                           ktm_state *state) {
  const ktm_real speed[2] = {lane_sqrt(norm2(wing[0])), lane_sqrt(norm2(wing[1]))};
  const ktm_real first_energy = speed[1] / (speed[0] + speed[1]);
  const ktm_vec3 first_z = scale3(1 / speed[0], wing[0]), second_z = scale3(-1 / speed[1], wing[1]);
  ktm_vec3 first_x, first_y;
  complete_frame(first_z, &first_x, &first_y);
  const ktm_vec3 second_x = unit_across(second_z, chain->random[partons - 1].u[KTM_U_TWIST]);
  const ktm_vec3 second_y = cross3(second_z, second_x);
  for (int i = 0; i < partons; i++) {
    const ktm_mask first = (ktm_scalar)i < chain->joint;
    const ktm_vec3 p = state->momentum[i].p;
    const ktm_vec3 turned =
        vec3(dot3(p, select3(first, first_x, second_x)), dot3(p, select3(first, first_y, second_y)),
             dot3(p, select3(first, first_z, second_z)));
    state->momentum[i] =
        scale4(lane_select(first, first_energy, 1 - first_energy), vec4(chain->share[i], turned));
    if (i == 0) continue;
    const ktm_vec4 *before = &state->momentum[i - 1], *own = before + 1;
    chain->angle2[i] =
        lane_select(chain->joint == (ktm_scalar)i, 2 * dot4(*before, *own) / (before->e * own->e),
                    chain->angle2[i]);
  }
}

/* A joint with wings of momentum p and energies E and 1 - E has the Jacobian 2 / J, with
 * J = u p^3 / (E (1 - E)). Any gap could have been the joint; giving each the part J / sum J of the
 * state leaves a weight without singularities. */
KTM_KERNEL ktm_real joint_weight(int partons, const ktm_chain_sample *chain,
                                 const ktm_state *state) {
  ktm_vec4 wing = state->momentum[0];
  ktm_real sum = lane_of(0);
  for (int i = 1; i < partons; i++) {
    const ktm_real p2 = norm2(wing.p);
    sum += chain->angle2[i] * p2 * lane_sqrt(p2) / (wing.e * (1 - wing.e));
    wing = add4(wing, state->momentum[i]);
  }
  return 2 / sum;
}

/* Makes the channel's partons, with `flavour` at the ends of the chain. `cut` is Q1^2 in these
 * units. Parton i takes the Philox draw first_draw + i - 1. `trace` may be NULL. */
KTM_KERNEL void sample_chain(const ktm_channel *channel, ktm_stream stream, ktm_word number,
                             uint32_t first_draw, ktm_real cut, ktm_real flavour, ktm_state *state,
                             ktm_chain_sample *chain, ktm_lane_trace *trace) {
  const int partons = channel->partons;
  KTM_ASSERT(partons >= 3 && partons <= KTM_MAX_PARTONS);
  KTM_ASSERT(channel->pairs >= 1 && 2 * channel->pairs <= partons);
  for (int i = 1; i < partons; i++)
    chain->random[i] = draw_uniforms(stream, number, first_draw + (uint32_t)i - 1);
  ktm_axis_point joint =
      sample_axis(channel, lane_of(KTM_JOINT_AXIS), chain->random[partons - 1].u[KTM_U_JOINT]);
  chain->joint = 1 + choose_among(partons - 1, &joint.x);
  chain->weight = joint.jacobian * (ktm_scalar)(partons - 1);
  for (int i = 1; i < partons; i++) {
    if (i > 1) chain->weight *= KTM_C(1 / (16 * KTM_PI * KTM_PI));
    if (trace) trace->cell[i] = joint.cell;
  }
  choose_identities(channel, flavour, state, chain);
  choose_shares(channel, cut, state, chain, trace);
  choose_angles(channel, cut, state, chain, trace);
  ktm_vec3 wing[2];
  walk(partons, chain, state, wing);
  join_wings(partons, wing, chain, state);
  chain->weight *= joint_weight(partons, chain, state);
}

#endif
