/* A state of matrix-element partons and its clustering tree, over lanes. */
#ifndef KTM_KERNELS_EVENT_STATE_H
#define KTM_KERNELS_EVENT_STATE_H

#include "kernels/math/vectors.h"
#include "ktmerge/event.h"

/* In the rest frame of the partons. The number of partons is the same in all lanes. */
typedef struct {
  ktm_vec4 momentum[KTM_MAX_PARTONS];
  ktm_real id[KTM_MAX_PARTONS]; /* PDG code */
  ktm_real energy;              /* their sum, Q */
} ktm_state;

/* One clustering: ktm_node, and what weights need to know of the two objects. */
typedef struct {
  ktm_real scale2; /* Durham kT^2 as measured, which may lie below Q1^2 */
  ktm_real kind, kept, removed;
  ktm_real kept_energy, removed_energy;
  ktm_real angle2;  /* 2 (1 - cos theta) */
  ktm_real flavour; /* of the quark line; 0 for g -> g g */
} ktm_lane_node;

/* partons - 2 nodes, in the order of clustering. */
typedef struct {
  ktm_lane_node node[KTM_MAX_NODES];
} ktm_tree;

#endif
