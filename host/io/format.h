/* What a format must provide to be written. event_sink.c adds compression and the safe file. */
#ifndef KTM_HOST_IO_FORMAT_H
#define KTM_HOST_IO_FORMAT_H

#include "host/base/buffer.h"
#include "host/io/decimal.h"
#include "host/io/record.h"

typedef struct {
  void (*header)(const ktm_sample *sample, ktm_buffer *out);
  /* The end of the header, if that states the number of events, which is -1 if unknown. It is
   * written again when the file is closed, so its length is always the same. May be NULL. */
  void (*event_count)(const ktm_sample *sample, int64_t events, ktm_buffer *out);
  /* Any thread. The bytes of an event do not depend on its neighbours. */
  void (*events)(const ktm_sample *sample, const ktm_event *events, size_t count, ktm_buffer *out);
  void (*trailer)(const char *summary, const char *manifest, ktm_buffer *out);
} ktm_format;

extern const ktm_format ktm_lhe_format, ktm_hepmc_format;

/* In one event of a file. */
enum { KTM_MAX_PARTICLES = 100000 };

enum { KTM_PDG_ELECTRON = 11, KTM_PDG_PHOTON = 22, KTM_PDG_Z = 23 };
enum { KTM_LHE_INCOMING = -1, KTM_LHE_FINAL = 1, KTM_LHE_UNKNOWN_SPIN = 9 };
/* Status codes. The last two are Pythia's, from the range that is left to generators. */
enum { KTM_HEPMC_FINAL = 1, KTM_HEPMC_BEAM = 4, KTM_HEPMC_BOSON = 22, KTM_HEPMC_HARD = 23 };

/* Beam 0 moves along +z. Masses are neglected throughout. */
static inline ktm_particle ktm_beam(const ktm_sample *sample, const ktm_event *event, int beam) {
  double energy = event->beam_energy[beam];
  return (ktm_particle){.momentum = {.e = energy, .pz = beam == 0 ? energy : -energy},
                        .id = sample->beams.id[beam]};
}

/* px, py, pz, E and the mass: the order of every format. */
static inline char *ktm_put_momentum(char *out, const ktm_particle *particle) {
  const ktm_momentum *p = &particle->momentum;
  out = ktm_put_real(ktm_put_real(ktm_put_real(out, p->px), p->py), p->pz);
  return ktm_put_real(ktm_put_real(out, p->e), particle->mass);
}

#endif
