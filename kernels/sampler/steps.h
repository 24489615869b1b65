/* What the cascade decides before it makes any momentum: the kind and the scale of each step. */
#ifndef KTM_KERNELS_SAMPLER_STEPS_H
#define KTM_KERNELS_SAMPLER_STEPS_H

#include "kernels/random.h"
#include "kernels/sampler/axis.h"
#include "kernels/sampler/branching.h"

typedef struct {
  ktm_uniforms random; /* for the kind and the antenna, the scale, the sharing, the azimuth */
  ktm_real scale;
  ktm_real flavour; /* of the new pair */
  ktm_mask splits;  /* g -> q qbar */
} ktm_step;

/* ktm_trace over lanes. */
typedef struct {
  ktm_real axis_cell[2 * KTM_MAX_NODES + 1];
  ktm_mask split[KTM_MAX_NODES];
} ktm_lane_trace;

/* Decides which steps make a quark pair, and of which flavour. Returns one over the chance. */
KTM_KERNEL ktm_real choose_splittings(const ktm_channel *channel, ktm_real flavour_draw,
                                      ktm_step *steps) {
  ktm_real splittings = lane_of(0), jacobian = lane_of(1);
  for (int i = 0; i < channel->partons - 2; i++) {
    ktm_step *step = &steps[i];
    step->splits = lane_not(lane_true());
    step->flavour = lane_of(1);
    if (channel->pairs == 1 || i == 0) continue;
    ktm_real share = lane_gather(channel->split_share + i * KTM_MAX_PAIRS, splittings);
    step->splits = decide(share, &step->random.u[0]);
    jacobian *= lane_select(step->splits, lane_of(KTM_FLAVOURS), lane_of(1)) /
                lane_select(step->splits, share, 1 - share);
    ktm_real rest = flavour_draw;
    step->flavour += choose_among(KTM_FLAVOURS, &rest);
    flavour_draw = lane_select(step->splits, rest, flavour_draw);
    splittings += lane_keep(step->splits, lane_of(1));
  }
  return jacobian;
}

/* Draws the scales from the last step back: the last against the cut, and each other against the
 * highest of the later ones. In these variables the distribution nearly factorises, and every scale
 * down to zero is reached. Returns the Jacobian of their logarithms. `trace` may be NULL. */
KTM_KERNEL ktm_real choose_scales(const ktm_channel *channel, ktm_real cut, ktm_step *steps,
                                  ktm_lane_trace *trace) {
  const int last = channel->partons - 3;
  ktm_real pivot = cut, jacobian = lane_of(1);
  ktm_mask next_splits = lane_not(lane_true());
  for (int i = last; i >= 0; i--) {
    ktm_step *step = &steps[i];
    ktm_real axis = (ktm_scalar)(i * KTM_STEP_AXES) + lane_keep(step->splits, lane_of(1)) +
                    lane_keep(next_splits, lane_of(2));
    ktm_axis_point point = sample_axis(channel, axis, step->random.u[1]);
    ktm_mapped scale = map_scale(point.x, pivot, largest_fraction(step->splits));
    step->scale = scale.value;
    jacobian *= point.jacobian * scale.jacobian;
    pivot = i == last ? scale.value : lane_max(pivot, scale.value);
    next_splits = step->splits;
    if (trace) {
      trace->axis_cell[2 * i] = point.cell;
      trace->split[i] = step->splits;
    }
  }
  return jacobian;
}

#endif
