/* A channel: all states with one initial state and given numbers of outgoing partons and quark
 * pairs, and how to sample them. */
#ifndef KTM_KERNELS_SAMPLER_CHANNEL_H
#define KTM_KERNELS_SAMPLER_CHANNEL_H

#include "kernels/sampler/steering.h"

enum { KTM_MAX_CHANNELS = KTM_MAX_PAIRS * KTM_MAX_PAIRS };

typedef enum {
  KTM_GAP_QUARK_GLUON,
  KTM_GAP_GLUONS,
  KTM_GAP_PAIR,
  KTM_GAP_NO_POLE,
  KTM_GAP_KINDS
} ktm_gap_kind;

/* The adaptive axes. For each size of a wing: the shares of gluons and of quarks, and the angles of
 * each ktm_gap_kind. Then the initial state, and the place of the joint. */
enum {
  KTM_AXIS_BINS = 16,
  KTM_WING_SIZES = KTM_MAX_PARTONS - 2,
  KTM_FIRST_ANGLE_AXIS = 2 * KTM_WING_SIZES,
  KTM_INITIAL_STATE_AXIS = KTM_FIRST_ANGLE_AXIS + KTM_GAP_KINDS * KTM_WING_SIZES,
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

/* A chain fills one for each gap, then one for each inner parton. */
static inline int ktm_chain_cells(int partons) {
  return 2 * partons - 3;
}

#endif
