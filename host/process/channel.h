/* The sampling tables of a channel. */
#ifndef KTM_HOST_PROCESS_CHANNEL_H
#define KTM_HOST_PROCESS_CHANNEL_H

#include "kernels/math/precondition.h"
#include "kernels/sampler/channel.h"

void ktm_flatten_axes(ktm_channel *channel);

/* The shares are positive, and need not add up to 1. */
void ktm_set_axis(ktm_channel *channel, int axis, const double shares[KTM_AXIS_BINS]);

/* Copies the axes that a simpler channel has adapted, but for that of the joint. */
void ktm_inherit_axes(ktm_channel *channel, const ktm_channel *simpler);

static inline double ktm_cell_share(const ktm_channel *channel, int cell) {
  KTM_ASSERT(cell >= 0 && cell < KTM_CELLS);
  return 1 / (KTM_AXIS_BINS * channel->jacobian[cell].value);
}

#endif
