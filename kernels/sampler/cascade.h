/* Samples a colour chain as QCD radiates: from q qbar, one parton at a time.
 *
 * Undoing the step with the lowest scale, again and again, gives every chain exactly one history.
 * A candidate whose new parton does not have the lowest scale is dropped, so the density is the
 * product over its own steps and no other history needs to be summed. */
#ifndef KTM_KERNELS_SAMPLER_CASCADE_H
#define KTM_KERNELS_SAMPLER_CASCADE_H

#include "kernels/process.h"
#include "kernels/sampler/steps.h"
#include "kernels/state.h"

/* Momenta and scales are in units of the total energy. */
typedef struct {
  ktm_step step[KTM_MAX_NODES];
  ktm_real gap[KTM_MAX_PARTONS - 1]; /* the invariants of neighbours */
  ktm_real slack;                    /* by which single precision widens each boundary */
  ktm_real antennae;                 /* the product of the antenna functions, at alpha_s = 1 */
  ktm_real estimate;                 /* that, times phase space over density */
  ktm_mask alive;
} ktm_cascade;

typedef struct {
  ktm_real gap, s, log_fraction, inverse_chance;
  ktm_mask emitter_is_left;
  ktm_vec4 left, right;
  ktm_real left_id, right_id;
} ktm_antenna;

KTM_KERNEL ktm_mask is_gluon_id(ktm_real id) {
  return id == (ktm_scalar)KTM_GLUON;
}

/* Chooses two neighbours by their range in rapidity at this scale, and the emitter. */
KTM_KERNEL ktm_antenna choose_antenna(const ktm_state *state, const ktm_cascade *cascade, int count,
                                      ktm_mask splits, ktm_real scale, ktm_real u) {
  ktm_real left[KTM_MAX_PARTONS - 1], both[KTM_MAX_PARTONS - 1], total = lane_of(0);
  ktm_real log_fraction[KTM_MAX_PARTONS - 1];
  for (int g = 0; g < count - 1; g++) {
    ktm_real fraction = scale / cascade->gap[g];
    log_fraction[g] = lane_log(fraction);
    /* The bounds keep the choice valid even in
     * lanes that hold NaN. */
    ktm_real reach =
        lane_select(splits, largest_fraction(splits) - fraction,
                    lane_keep(fraction < KTM_C(0.25), gluon_range(fraction, log_fraction[g])));
    reach = lane_clamp(reach, lane_of(KTM_C(1e-4)), lane_of(100));
    ktm_mask radiates = lane_not(splits) & (state->id[g] > 0);
    left[g] = lane_keep(radiates | (splits & is_gluon_id(state->id[g])), reach);
    both[g] = left[g] + lane_keep(radiates | (splits & is_gluon_id(state->id[g + 1])), reach);
    total += both[g];
  }
  ktm_antenna antenna = {lane_of(0),  cascade->gap[0],    log_fraction[0],    total,
                         lane_true(), state->momentum[0], state->momentum[1], state->id[0],
                         state->id[1]};
  ktm_real rest = u * total, chosen = total;
  for (int g = 0; g < count - 1; g++) {
    ktm_mask here = (rest >= 0) & (both[g] > 0);
    ktm_mask on_left = (rest < left[g]) | (left[g] == both[g]);
    antenna.emitter_is_left = (here & on_left) | (lane_not(here) & antenna.emitter_is_left);
    chosen = lane_select(here, lane_select(on_left, left[g], both[g] - left[g]), chosen);
    rest -= both[g];
    if (g == 0) continue;
    antenna.gap = lane_select(here, lane_of((ktm_scalar)g), antenna.gap);
    antenna.s = lane_select(here, cascade->gap[g], antenna.s);
    antenna.log_fraction = lane_select(here, log_fraction[g], antenna.log_fraction);
    antenna.left = select4(here, state->momentum[g], antenna.left);
    antenna.right = select4(here, state->momentum[g + 1], antenna.right);
    antenna.left_id = lane_select(here, state->id[g], antenna.left_id);
    antenna.right_id = lane_select(here, state->id[g + 1], antenna.right_id);
  }
  antenna.inverse_chance = total / chosen;
  return antenna;
}

/* Replaces the antenna in a chain of `count` partons by its two ends and the new parton. */
KTM_KERNEL void insert_parton(ktm_state *state, int count, const ktm_antenna *antenna,
                              ktm_vec4 made, ktm_real made_id) {
  for (int i = count; i >= 0; i--) {
    ktm_real offset = (ktm_scalar)i - antenna->gap;
    ktm_vec4 p = select4(offset < 1, antenna->left, select4(offset < 2, made, antenna->right));
    ktm_real id = lane_select(offset < 1, antenna->left_id,
                              lane_select(offset < 2, made_id, antenna->right_id));
    if (i > 2) {
      p = select4(offset > 2, state->momentum[i - 1], p);
      id = lane_select(offset > 2, state->id[i - 1], id);
    }
    if (i < count - 2) {
      p = select4(offset < 0, state->momentum[i], p);
      id = lane_select(offset < 0, state->id[i], id);
    }
    state->momentum[i] = p;
    state->id[i] = id;
  }
}

/* Whether no inner parton but the one at `made` could be undone below `scale`. */
KTM_KERNEL ktm_mask has_lowest_scale(const ktm_state *state, const ktm_cascade *cascade, int count,
                                     ktm_real made, ktm_real scale) {
  ktm_mask lowest = lane_true();
  for (int j = 1; j < count - 1; j++) {
    ktm_real left = cascade->gap[j - 1], right = cascade->gap[j];
    ktm_real s = left + right + 2 * dot4(state->momentum[j - 1], state->momentum[j + 1]);
    /* A quark's scale is compared as its square. */
    ktm_real to_partner = lane_select(state->id[j] < 0, right, left);
    ktm_mask gluon = is_gluon_id(state->id[j]);
    ktm_mask above = left * right * lane_select(gluon, scale, to_partner) >= square(scale) * s;
    lowest &= above | (made == (ktm_scalar)j);
  }
  return lowest;
}

/* The old over the new invariant of the emitter and its other neighbour, a pole of the amplitude.
 * Taking it from the momenta, not from the collinear limit, keeps the estimate close to the
 * amplitude at wide angles, and removes the poles that only an intermediate state has. */
KTM_KERNEL ktm_real outer_pole_change(const ktm_state *state, int count, const ktm_antenna *antenna,
                                      ktm_mask splits, ktm_mask gluon_emits, ktm_invariants point,
                                      ktm_vec4 parent, ktm_vec4 emitter, ktm_vec4 made) {
  if (count == 2) return lane_of(1);
  ktm_real slot = antenna->gap + lane_select(antenna->emitter_is_left, lane_of(-1), lane_of(2));
  ktm_vec4 outer = state->momentum[0];
  for (int i = 1; i < count; i++)
    outer = select4(slot == (ktm_scalar)i, state->momentum[i], outer);
  /* A new pair only has a pole with that neighbour as a whole. */
  ktm_real pair = dot4(outer, made) + KTM_C(0.5) * antenna->s * point.y;
  ktm_real change = dot4(outer, parent) * lane_select(gluon_emits, lane_of(1), 1 - point.w) /
                    (dot4(outer, emitter) + lane_keep(splits, pair));
  return lane_select((slot >= 0) & (slot < (ktm_scalar)count), change, lane_of(1));
}

/* Takes the chain from `count` partons to count + 1. */
KTM_KERNEL void add_parton(const ktm_process *process, const ktm_channel *channel, int count,
                           ktm_state *state, ktm_cascade *cascade, ktm_lane_trace *trace) {
  const ktm_step *step = &cascade->step[count - 2];
  const ktm_mask splits = step->splits;
  ktm_antenna antenna =
      choose_antenna(state, cascade, count, splits, step->scale, step->random.u[0]);
  const ktm_mask left = antenna.emitter_is_left;
  const ktm_mask gluon_emits = is_gluon_id(lane_select(left, antenna.left_id, antenna.right_id));
  const ktm_mask gluon_recoils = is_gluon_id(lane_select(left, antenna.right_id, antenna.left_id));

  ktm_real kind = lane_select(splits, lane_of(KTM_G_TO_QQ),
                              lane_select(gluon_emits, lane_of(KTM_G_TO_GG), lane_of(KTM_Q_TO_QG)));
  ktm_axis_point sharing =
      sample_axis(channel, kind + (ktm_scalar)((count - 2) * KTM_STEP_AXES + KTM_SCALE_AXES),
                  step->random.u[2]);
  if (trace) trace->axis_cell[2 * (count - 2) + 1] = sharing.cell;
  const ktm_invariants point =
      map_invariants(splits, step->scale / antenna.s, antenna.log_fraction, sharing.x);
  cascade->alive &= (point.y + point.w < 1) & (splits | (point.y < point.w));

  const ktm_vec4 parent = select4(left, antenna.left, antenna.right);
  ktm_vec4 emitter = parent, recoiler = select4(left, antenna.right, antenna.left);
  const ktm_vec4 made =
      branch_momenta(&emitter, &recoiler, antenna.s, point.y, point.w, step->random.u[3]);

  ktm_real mass2 = lane_of(0);
  if (process->massive)
    mass2 =
        square(lane_gather(process->electroweak.mass, step->flavour) / state->energy) / antenna.s;
  ktm_real function =
      KTM_C(4 * KTM_PI) *
      antenna_function(splits, gluon_emits, gluon_recoils, point.y, point.w, mass2) *
      outer_pole_change(state, count, &antenna, splits, gluon_emits, point, parent, emitter, made);
  cascade->antennae *= function / antenna.s;
  cascade->estimate *= function * point.jacobian * KTM_C(1 / (16 * KTM_PI * KTM_PI)) *
                       antenna.inverse_chance * sharing.jacobian;

  antenna.left = select4(left, emitter, recoiler);
  antenna.right = select4(left, recoiler, emitter);
  /* A gluon that splits leaves its antiquark on the left and its quark on the right. */
  antenna.left_id = lane_select(splits & left, -step->flavour, antenna.left_id);
  antenna.right_id = lane_select(splits & lane_not(left), step->flavour, antenna.right_id);
  insert_parton(
      state, count, &antenna, made,
      lane_select(splits, lane_select(left, step->flavour, -step->flavour), lane_of(KTM_GLUON)));
  for (int g = 0; g < count; g++)
    cascade->gap[g] = 2 * dot4(state->momentum[g], state->momentum[g + 1]);
  if (count > 2)
    cascade->alive &=
        has_lowest_scale(state, cascade, count + 1, antenna.gap + 1, step->scale * cascade->slack);
}

/* Starts from a quark of this flavour along +z, and plans the steps. state->energy and the steps'
 * random numbers must be set. `trace` may be NULL. */
KTM_KERNEL void start_cascade(const ktm_process *process, const ktm_channel *channel,
                              ktm_real flavour, ktm_real flavour_draw, ktm_state *state,
                              ktm_cascade *cascade, ktm_lane_trace *trace) {
  const ktm_real zero = lane_of(0), half = lane_of(KTM_C(0.5));
  state->momentum[0] = vec4(half, vec3(zero, zero, half));
  state->momentum[1] = vec4(half, vec3(zero, zero, -half));
  state->id[0] = flavour;
  state->id[1] = -flavour;
  const ktm_real cut = lane_constant(process->merging_scale2) / square(state->energy);
  /* Invariants near the cut lose digits in proportion to 1 / cut. */
  cascade->slack = KTM_SINGLE ? lane_max(KTM_C(0.9999) - KTM_C(3e-7) / cut, half) : lane_of(1);
  cascade->gap[0] = cascade->antennae = lane_of(1);
  cascade->alive = lane_true();
  cascade->estimate = choose_splittings(channel, flavour_draw, cascade->step);
  cascade->estimate *= choose_scales(channel, cut, cascade->step, trace);
}

#endif
