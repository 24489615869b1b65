/* A channel: all states with given numbers of partons and quark pairs, and how to sample them. */
#ifndef KTM_KERNELS_CHANNEL_H
#define KTM_KERNELS_CHANNEL_H

#include "kernels/constant.h"
#include "ktmerge/event.h"

enum { KTM_MAX_CHANNELS = KTM_MAX_PAIRS * KTM_MAX_PAIRS };

/* Each step of the cascade has adaptive axes for its scale, by whether it and the next step make a
 * quark pair, and then for its sharing, by its ktm_branching. One more is for the beams. */
enum {
  KTM_AXIS_BINS = 16,
  KTM_SCALE_AXES = 4,
  KTM_STEP_AXES = KTM_SCALE_AXES + 3,
  KTM_RETURN_AXIS = KTM_MAX_NODES * KTM_STEP_AXES,
  KTM_AXES = KTM_RETURN_AXIS + 1,
  KTM_CELLS = KTM_AXES * KTM_AXIS_BINS,
  KTM_SPLIT_CHOICES = KTM_MAX_NODES * KTM_MAX_PAIRS
};

typedef struct {
  int partons, pairs;
  ktm_constant flavour_share[KTM_FLAVOURS + 1]; /* of the quark at the boson */
  /* The probability that a step is g -> q qbar, at [step * KTM_MAX_PAIRS + earlier splittings]. */
  ktm_constant split_share[KTM_SPLIT_CHOICES];
  /* Walker's alias tables, and one over each bin's density, at [axis * KTM_AXIS_BINS + bin]. */
  ktm_constant own_share[KTM_CELLS], alias[KTM_CELLS], jacobian[KTM_CELLS];
} ktm_channel;

/* Where one candidate fell: what the warm-up adapts to. */
typedef struct {
  uint16_t axis_cell[2 * KTM_MAX_NODES + 1]; /* two for each step, then that of the beams */
  uint8_t split[KTM_MAX_NODES];
} ktm_trace;

#endif
