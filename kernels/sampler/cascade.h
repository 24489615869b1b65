/* Samples a colour chain as QCD radiates: from q qbar, one parton at a time.
 *
 * Undoing the step with the lowest scale, again and again, gives every chain exactly one history.
 * A candidate whose new parton does not have the lowest scale is dropped, so the density is the
 * product over its own steps and no other history needs to be summed. */
#ifndef KTM_KERNELS_SAMPLER_CASCADE_H
#define KTM_KERNELS_SAMPLER_CASCADE_H

#include "kernels/process.h"
#include "kernels/random.h"
#include "kernels/sampler/axis.h"
#include "kernels/sampler/branching.h"
#include "kernels/state.h"

/* Momenta and scales are in units of the total energy. */
typedef struct {
  ktm_real gap[KTM_MAX_PARTONS - 1]; /* the invariants of neighbours */
  ktm_real cut, log_cut, log_scale[KTM_MAX_NODES];
  ktm_real slack; /* by which single precision widens each boundary */
  ktm_real splittings;
  ktm_real flavour_draw; /* uniform; gives the flavour of each new pair */
  ktm_real antennae;     /* the product of the antenna functions, at alpha_s = 1 */
  ktm_real estimate;     /* that, times phase space over density */
  ktm_mask alive;
} ktm_cascade;

typedef struct {
  ktm_real axis_cell[2 * KTM_MAX_NODES + 1];
  ktm_mask split[KTM_MAX_NODES];
} ktm_lane_trace;

typedef struct {
  ktm_real gap, s, inverse_chance;
  ktm_mask emitter_is_left;
  ktm_vec4 left, right;
  ktm_real left_id, right_id;
} ktm_antenna;

KTM_KERNEL ktm_mask is_gluon_id(ktm_real id) {
  return id == (ktm_scalar)KTM_GLUON;
}

/* Chooses two neighbours, roughly by their range in rapidity above the cut, and the emitter. */
KTM_KERNEL ktm_antenna choose_antenna(const ktm_state *state, const ktm_cascade *cascade, int count,
                                      ktm_mask splits, ktm_real u) {
  ktm_real left[KTM_MAX_PARTONS - 1], both[KTM_MAX_PARTONS - 1], total = lane_of(0);
  ktm_real per_cut = KTM_C(0.25) / cascade->cut;
  ktm_real most = lane_select(splits, lane_of(2), lane_of(100));
  for (int g = 0; g < count - 1; g++) {
    ktm_real reach = count == 2 ? most : lane_log(1 + square(cascade->gap[g] * per_cut));
    reach = lane_clamp(reach, lane_of(KTM_C(0.02)), most);
    ktm_mask radiates = lane_not(splits) & (state->id[g] > 0);
    left[g] = lane_keep(radiates | (splits & is_gluon_id(state->id[g])), reach);
    both[g] = left[g] + lane_keep(radiates | (splits & is_gluon_id(state->id[g + 1])), reach);
    total += both[g];
  }
  ktm_antenna antenna = {lane_of(0),         cascade->gap[0],    total,        lane_true(),
                         state->momentum[0], state->momentum[1], state->id[0], state->id[1]};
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

/* Takes the chain from `count` partons to count + 1. `trace` may be NULL. */
KTM_KERNEL void add_parton(const ktm_process *process, const ktm_channel *channel, int count,
                           ktm_uniforms random, ktm_state *state, ktm_cascade *cascade,
                           ktm_lane_trace *trace) {
  const int step = count - 2;
  ktm_mask splits = lane_not(lane_true());
  ktm_real factor = lane_of(1), flavour = lane_of(1), mass2 = lane_of(0);
  if (channel->pairs > 1 && step > 0) {
    ktm_real share = lane_gather(channel->split_share + step * KTM_MAX_PAIRS, cascade->splittings);
    splits = decide(share, &random.u[0]);
    factor =
        lane_select(splits, lane_of(KTM_FLAVOURS), factor) / lane_select(splits, share, 1 - share);
    ktm_real draw = cascade->flavour_draw;
    flavour += choose_among(KTM_FLAVOURS, &draw);
    cascade->flavour_draw = lane_select(splits, draw, cascade->flavour_draw);
    cascade->splittings += lane_keep(splits, lane_of(1));
    if (process->massive)
      mass2 = square(lane_gather(process->electroweak.mass, flavour) / state->energy);
  }

  ktm_antenna antenna = choose_antenna(state, cascade, count, splits, random.u[0]);
  const ktm_mask left = antenna.emitter_is_left;
  ktm_mask gluon_emits = is_gluon_id(lane_select(left, antenna.left_id, antenna.right_id));
  ktm_mask gluon_recoils = is_gluon_id(lane_select(left, antenna.right_id, antenna.left_id));
  ktm_real kind = lane_select(splits, lane_of(KTM_G_TO_QQ),
                              lane_select(gluon_emits, lane_of(KTM_G_TO_GG), lane_of(KTM_Q_TO_QG)));
  ktm_real axis = 2 * (kind + (ktm_scalar)(step * KTM_BRANCHING_KINDS));
  ktm_axis_point hardness = sample_axis(channel, axis, random.u[1]);
  ktm_axis_point sharing = sample_axis(channel, axis + 1, random.u[2]);
  if (trace) {
    trace->axis_cell[2 * step] = hardness.cell;
    trace->axis_cell[2 * step + 1] = sharing.cell;
    trace->split[step] = splits;
  }

  /* The largest scale over s: 1/4 for a gluon and 2 / sqrt(27) for a quark, as logarithms. */
  ktm_real log_s = lane_log(antenna.s);
  ktm_real limit = log_s + lane_select(splits, lane_of(KTM_C(-0.95)), lane_of(KTM_C(-1.386)));
  ktm_mapped scale = map_log_scale(hardness.x, cascade->log_cut,
                                   step ? cascade->log_scale[step - 1] : limit, limit);
  ktm_invariants point = map_invariants(splits, scale.value - log_s, sharing.x);
  cascade->log_scale[step] = scale.value;
  cascade->alive &= point.y + point.w < 1;

  ktm_real function = KTM_C(4 * KTM_PI) * antenna_function(splits, gluon_emits, gluon_recoils,
                                                           point.y, point.w, mass2 / antenna.s);
  cascade->antennae *= function / antenna.s;
  cascade->estimate *= function * point.jacobian * KTM_C(1 / (16 * KTM_PI * KTM_PI)) * factor *
                       antenna.inverse_chance * hardness.jacobian * sharing.jacobian *
                       scale.jacobian;

  ktm_vec4 emitter = select4(left, antenna.left, antenna.right);
  ktm_vec4 recoiler = select4(left, antenna.right, antenna.left);
  ktm_vec4 made = branch_momenta(&emitter, &recoiler, antenna.s, point.y, point.w, random.u[3]);
  antenna.left = select4(left, emitter, recoiler);
  antenna.right = select4(left, recoiler, emitter);
  /* A gluon that splits leaves its antiquark on the left and its quark on the right. */
  antenna.left_id = lane_select(splits & left, -flavour, antenna.left_id);
  antenna.right_id = lane_select(splits & lane_not(left), flavour, antenna.right_id);
  insert_parton(state, count, &antenna, made,
                lane_select(splits, lane_select(left, flavour, -flavour), lane_of(KTM_GLUON)));

  for (int g = 0; g < count; g++)
    cascade->gap[g] = 2 * dot4(state->momentum[g], state->momentum[g + 1]);
  if (step > 0) {
    ktm_real own = antenna.s * point.y * lane_select(splits, sharing.x, point.w);
    cascade->alive &=
        has_lowest_scale(state, cascade, count + 1, antenna.gap + 1, own * cascade->slack);
  }
}

/* Undoing a step can leave a state close to a pole that the amplitude does not have. So a step that
 * is softer than a later one counts with the later one's scale. */
KTM_KERNEL void damp_unordered_steps(int steps, ktm_cascade *cascade) {
  if (steps < 2) return;
  ktm_real later = cascade->log_scale[steps - 1], exponent = lane_of(0);
  for (int step = steps - 2; step >= 0; step--) {
    later = lane_max(later, cascade->log_scale[step]);
    exponent += cascade->log_scale[step] - later;
  }
  ktm_real damping = lane_exp(exponent);
  cascade->antennae *= damping;
  cascade->estimate *= damping;
}

/* Starts from a quark of this flavour along +z. state->energy must be set. */
KTM_KERNEL void start_cascade(const ktm_process *process, ktm_real flavour, ktm_real flavour_draw,
                              ktm_state *state, ktm_cascade *cascade) {
  const ktm_real zero = lane_of(0), half = lane_of(KTM_C(0.5));
  state->momentum[0] = vec4(half, vec3(zero, zero, half));
  state->momentum[1] = vec4(half, vec3(zero, zero, -half));
  state->id[0] = flavour;
  state->id[1] = -flavour;
  cascade->cut = lane_constant(process->merging_scale2) / square(state->energy);
  cascade->log_cut = lane_log(cascade->cut);
  /* Invariants near the cut lose digits in proportion to 1 / cut. */
  cascade->slack =
      KTM_SINGLE ? lane_max(KTM_C(0.9999) - KTM_C(3e-7) / cascade->cut, half) : lane_of(1);
  cascade->splittings = zero;
  cascade->flavour_draw = flavour_draw;
  cascade->gap[0] = cascade->antennae = cascade->estimate = lane_of(1);
  cascade->alive = lane_true();
}

#endif
