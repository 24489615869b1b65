/* From accepted events back to lanes, for the weights that the host asks for. */
#ifndef KTM_KERNELS_EVENT_EVENT_STATE_H
#define KTM_KERNELS_EVENT_EVENT_STATE_H

#include "kernels/event/hard_event.h"
#include "kernels/event/state.h"

KTM_KERNEL void load_event(const ktm_hard_event *event, int lane, ktm_state *state) {
  KTM_LANE(state->energy, lane) = event->energy;
  for (int i = 0; i < event->partons; i++) {
    KTM_LANE(state->id[i], lane) = event->id[i];
    KTM_LANE(state->momentum[i].e, lane) = event->momentum[i].e;
    KTM_LANE(state->momentum[i].p.x, lane) = event->momentum[i].px;
    KTM_LANE(state->momentum[i].p.y, lane) = event->momentum[i].py;
    KTM_LANE(state->momentum[i].p.z, lane) = event->momentum[i].pz;
  }
}

KTM_KERNEL int quark_pairs_in(const ktm_hard_event *event) {
  int antiquarks = 0;
  for (int i = 0; i < event->partons; i++)
    antiquarks += event->id[i] < 0;
  return antiquarks;
}

#endif
