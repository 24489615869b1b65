#include "host/analysis/selection.h"

#include "host/event/collision.h"

#include <stdlib.h>

enum { ELECTRON = 11, MUON = 13, TAU = 15, FIRST_HADRON = 100, FIRST_NUCLEUS = 1000000000 };

/* In thirds. */
static int quark_charge(long flavour) {
  return flavour % 2 ? -1 : 2;
}

/* From the digits of the PDG code, which are a hadron's quarks. */
static bool is_charged_hadron_or_lepton(int32_t id) {
  long code = labs(id);
  if (code < FIRST_HADRON) return code == ELECTRON || code == MUON || code == TAU;
  if (code >= FIRST_NUCLEUS) return code / 10000 % 1000 > 0;
  long first = code / 1000 % 10, second = code / 100 % 10, third = code / 10 % 10;
  if (second == 0 || third == 0) return false;
  if (first == 0) return quark_charge(second) != quark_charge(third);
  return quark_charge(first) + quark_charge(second) + quark_charge(third) != 0;
}

size_t ktm_select_particles(const ktm_event *event, bool charged, ktm_momentum *momenta) {
  size_t count = 0;
  for (int i = 0; i < event->particle_count; i++) {
    const ktm_particle *particle = &event->particles[i];
    momenta[count] = particle->momentum;
    count += charged ? is_charged_hadron_or_lepton(particle->id) : !ktm_is_beam_photon(particle);
  }
  return count;
}
