/* An adaptive axis: a piecewise constant density on (0, 1), drawn by Walker's alias method. */
#ifndef KTM_KERNELS_SAMPLER_AXIS_H
#define KTM_KERNELS_SAMPLER_AXIS_H

#include "kernels/math/lanes.h"
#include "kernels/sampler/channel.h"

typedef struct {
  ktm_real x, jacobian, cell;
} ktm_axis_point;

/* ktm_trace over lanes. */
typedef struct {
  ktm_real cell[KTM_TRACE_CELLS];
} ktm_lane_trace;

/* Decides with the given probability, and makes u uniform again. */
KTM_KERNEL ktm_mask decide(ktm_real probability, ktm_real *u) {
  ktm_mask yes = *u < probability;
  ktm_real rest = lane_select(yes, *u, *u - probability);
  *u = lane_min(rest / lane_select(yes, probability, 1 - probability),
                lane_of(KTM_C(1 - (KTM_SINGLE ? 0x1p-24 : 0x1p-53))));
  return yes;
}

/* One of `count` equal choices; makes u uniform again. */
KTM_KERNEL ktm_real choose_among(int count, ktm_real *u) {
  KTM_ASSERT(count > 0);
  ktm_real scaled = *u * (ktm_scalar)count;
  ktm_real choice = lane_min(lane_floor(scaled), lane_of((ktm_scalar)(count - 1)));
  *u = scaled - choice;
  return choice;
}

KTM_KERNEL ktm_axis_point sample_axis(const ktm_channel *channel, ktm_real axis, ktm_real u) {
  ktm_real first = axis * (ktm_scalar)KTM_AXIS_BINS;
  ktm_real bin = choose_among(KTM_AXIS_BINS, &u);
  ktm_mask own = decide(lane_gather(channel->own_share, first + bin), &u);
  bin = lane_select(own, bin, lane_gather(channel->alias, first + bin));
  ktm_axis_point point = {(bin + u) * KTM_C(1.0 / KTM_AXIS_BINS),
                          lane_gather(channel->jacobian, first + bin), first + bin};
  return point;
}

#endif
