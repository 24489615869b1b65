/* What a ktm_event leaves out, and its files hold: the beams and the boson that they make. */
#ifndef KTM_HOST_EVENT_COLLISION_H
#define KTM_HOST_EVENT_COLLISION_H

#include "kernels/math/constant.h"
#include "ktmerge/event_file.h"

#include <stdbool.h>

typedef struct {
  ktm_beam_pair beams;
  int32_t boson; /* PDG code */
} ktm_collision;

/* What the public API, and files of format 1, mean if they state no other: an electron along +z and
 * a positron make a photon or a Z, which has the Z's code. */
static inline ktm_collision ktm_default_collision(double beam_energy) {
  enum { ELECTRON = 11, Z = 23 };
  return (ktm_collision){{{ELECTRON, -ELECTRON}, {beam_energy, beam_energy}}, Z};
}

/* Beam 0 moves along +z. Masses are neglected throughout. */
static inline ktm_particle ktm_beam_of(const ktm_beam_pair *beams, const ktm_event *event,
                                       int beam) {
  const double energy = event->beam_energy[beam];
  return (ktm_particle){.momentum = {.e = energy, .pz = beam == 0 ? energy : -energy},
                        .id = beams->id[beam]};
}

/* Within 0.1 mrad of a beam. That takes the collinear photons of a structure function, also once
 * another program has boosted or rounded them, and next to nothing else. */
static inline bool ktm_is_beam_photon(const ktm_particle *particle) {
  const ktm_momentum *p = &particle->momentum;
  const double most_pt = 1e-4 * p->pz;
  return particle->id == KTM_PHOTON && p->px * p->px + p->py * p->py <= most_pt * most_pt;
}

/* They stand last among an event's particles. */
static inline int ktm_beam_photons_of(const ktm_event *event) {
  int count = 0;
  while (count < event->particle_count &&
         ktm_is_beam_photon(&event->particles[event->particle_count - 1 - count]))
    count++;
  return count;
}

#endif
