/* A channel: all states with one initial state and given numbers of outgoing partons and quark
 * pairs, and how to sample them. */
#ifndef KTM_KERNELS_SAMPLER_CHANNEL_H
#define KTM_KERNELS_SAMPLER_CHANNEL_H

#include "kernels/sampler/steering.h"

enum { KTM_MAX_CHANNELS = KTM_MAX_PAIRS * KTM_MAX_PAIRS };

typedef enum { KTM_INNER_GLUON, KTM_INNER_QUARK, KTM_END_QUARK, KTM_PARTON_KINDS } ktm_parton_kind;
typedef enum { KTM_GAP_GLUON, KTM_GAP_PAIR, KTM_GAP_NO_POLE, KTM_GAP_KINDS } ktm_gap_kind;

/* The adaptive axes. The energy of each ktm_parton_kind, and the
 * angle of each ktm_gap_kind, by the softer energy at the gap. Then the initial state, and the
 * places of the joint and the leaders. */
enum {
  KTM_AXIS_BINS = 16,
  KTM_ENERGY_CLASSES = 6,
  KTM_FIRST_ANGLE_AXIS = KTM_PARTON_KINDS,
  KTM_INITIAL_STATE_AXIS = KTM_FIRST_ANGLE_AXIS + KTM_GAP_KINDS * KTM_ENERGY_CLASSES,
  KTM_JOINT_AXIS,
  KTM_AXES,
  KTM_CELLS = KTM_AXES * KTM_AXIS_BINS,
  KTM_TRACE_CELLS = 2 * KTM_MAX_PARTONS - 2
};

typedef struct {
  int initial_state; /* in the numbering of its process */
  int partons, pairs;
  int trace_cells; /* that a candidate fills */
  /* Walker's alias tables, and one over each bin's density, at [axis * KTM_AXIS_BINS + bin]. */
  ktm_constant own_share[KTM_CELLS], alias[KTM_CELLS], jacobian[KTM_CELLS];
  ktm_steering steering;
} ktm_channel;

/* Where one candidate fell, which is what the warm-up adapts to: the cell of the initial state,
 * then those of the partons. */
typedef struct {
  uint16_t cell[KTM_TRACE_CELLS];
} ktm_trace;

/* A chain fills one for the joint, then one for the energy and one for the angle of each follower.
 */
static inline int ktm_chain_cells(int partons) {
  return 2 * partons - 3;
}

#endif
