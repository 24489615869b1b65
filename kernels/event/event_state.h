/* Between lanes and accepted events. */
#ifndef KTM_KERNELS_EVENT_EVENT_STATE_H
#define KTM_KERNELS_EVENT_EVENT_STATE_H

#include "kernels/event/hard_event.h"
#include "kernels/event/state.h"

KTM_KERNEL void load_event(const ktm_hard_event *event, int lane, ktm_state *state) {
  KTM_ASSERT(event->partons <= KTM_MAX_PARTONS && lane >= 0 && lane < KTM_LANES);
  KTM_LANE(state->energy, lane) = KTM_C(event->energy);
  for (int i = 0; i < event->partons; i++) {
    KTM_LANE(state->id[i], lane) = event->id[i];
    KTM_LANE(state->momentum[i].e, lane) = KTM_C(event->momentum[i].e);
    KTM_LANE(state->momentum[i].p.x, lane) = KTM_C(event->momentum[i].px);
    KTM_LANE(state->momentum[i].p.y, lane) = KTM_C(event->momentum[i].py);
    KTM_LANE(state->momentum[i].p.z, lane) = KTM_C(event->momentum[i].pz);
  }
}

KTM_KERNEL void store_nodes(const ktm_tree *tree, int count, int lane, double merging_scale,
                            ktm_node *nodes) {
  KTM_ASSERT(count >= 0 && count <= KTM_MAX_NODES && lane >= 0 && lane < KTM_LANES);
  for (int i = 0; i < count; i++) {
    const ktm_lane_node *node = &tree->node[i];
    double scale = KTM_LIBM(sqrt)(KTM_LANE(node->scale2, lane));
    nodes[i].scale = scale > merging_scale ? scale : merging_scale;
    nodes[i].kind = (int8_t)KTM_LANE(node->kind, lane);
    nodes[i].kept = (int8_t)KTM_LANE(node->kept, lane);
    nodes[i].removed = (int8_t)KTM_LANE(node->removed, lane);
  }
}

#endif
