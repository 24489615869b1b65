/* A hard event as the one-lane kernels read it. */
#ifndef KTM_HOST_MODEL_SCALAR_STATE_H
#define KTM_HOST_MODEL_SCALAR_STATE_H

#include "kernels/cluster.h"
#include "kernels/hard_event.h"

static inline ktm_state ktm_state_of(const ktm_hard_event *event) {
  ktm_state state = {.energy = event->energy};
  for (int i = 0; i < event->partons; i++) {
    ktm_momentum p = event->momentum[i];
    state.momentum[i] = vec4(p.e, vec3(p.px, p.py, p.pz));
    state.id[i] = event->id[i];
  }
  return state;
}

static inline int ktm_pairs_in(const ktm_hard_event *event) {
  int antiquarks = 0;
  for (int i = 0; i < event->partons; i++)
    antiquarks += event->id[i] < 0;
  return antiquarks;
}

#endif
