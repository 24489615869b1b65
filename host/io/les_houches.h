/* An event as the Les Houches accord has it (hep-ph/0109068), in text and in HDF5 alike. */
#ifndef KTM_HOST_IO_LES_HOUCHES_H
#define KTM_HOST_IO_LES_HOUCHES_H

#include "host/event/collision.h"
#include "host/io/format.h"

enum { KTM_LHE_INCOMING = -1, KTM_LHE_DOCUMENTATION = 3 };

typedef struct {
  ktm_particle particle;
  int32_t status, mothers[2];
  double lifetime, spin;
} ktm_lhe_row;

/* All but the particles. */
typedef struct {
  const double *weights;
  int weight_count, particle_count, hard_count;
  double scale, alpha, alpha_s;
} ktm_lhe_event;

/* A ktm_event is its two beams, and its final state as their daughters. */
static inline ktm_lhe_event ktm_lhe_event_of(const ktm_sample *sample, const ktm_event *event) {
  return (ktm_lhe_event){event->weights,    event->weight_count, event->particle_count + 2,
                         event->hard_count, event->scale,        sample->info.alpha,
                         event->alpha_s};
}
static inline ktm_lhe_row ktm_lhe_beam(const ktm_sample *sample, const ktm_event *event, int beam) {
  return (ktm_lhe_row){ktm_beam_of(&sample->beams, event, beam), KTM_LHE_INCOMING,
                       .spin = KTM_UNKNOWN_SPIN};
}
static inline ktm_lhe_row ktm_lhe_final(const ktm_particle *particle) {
  return (ktm_lhe_row){*particle, KTM_STATUS_FINAL, {1, 2}, .spin = KTM_UNKNOWN_SPIN};
}

/* Beams become incoming, and codes that the accord lacks become documentation. */
int32_t ktm_lhe_status(int32_t status);
/* And back, where HepMC has no such code. */
int32_t ktm_hepmc_status(int32_t status, bool has_mother);

/* An event of a record, with its weights in pb. Its rows, which are returned, and its weights lie
 * in `scratch`. NULL for lack of memory. Mothers are a range here: of those that are not adjacent,
 * the first adjacent ones stay. A file of hadrons gets only the beams and the final state. */
const ktm_lhe_row *ktm_lhe_rows_of(const ktm_format_context *file, const ktm_columns *at,
                                   size_t index, ktm_buffer *scratch, ktm_lhe_event *event);

/* Adds a particle to the event that is being built, which has a row for it. */
void ktm_lhe_store_row(const ktm_columns *at, size_t row, const ktm_lhe_row *given);

#endif
