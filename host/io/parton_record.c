#include "host/io/parton_record.h"

#include "host/io/decimal.h"

#include <math.h>

/* The particles that come from one vertex, and have one status. Both are numbered from 1. */
typedef struct {
  int32_t vertex, first_mother, last_mother;
} ancestry;

typedef struct {
  const ktm_columns *at;
  size_t first_row;
  int32_t count;
} cursor;

/* Returns the ancestry of their daughters. */
static inline ancestry add_group(cursor *event, const ktm_particle *particles, int count,
                                 int32_t status, ancestry from) {
  const ktm_columns *at = event->at;
  const ancestry next = {from.vertex + 1, event->count + 1, event->count + count};
  size_t row = event->first_row + (size_t)event->count;
  for (int i = 0; i < count; i++, row++) {
    ktm_record_set_particle(at, row, &particles[i], status);
    at->first_mother[row] = from.first_mother;
    at->last_mother[row] = from.last_mother;
    at->vertex[row] = from.vertex;
    at->end_vertex[row] = status == KTM_STATUS_FINAL ? 0 : next.vertex;
  }
  event->count += count;
  return next;
}

static bool same_momenta(const ktm_particle *a, const ktm_particle *b, int count) {
  for (int i = 0; i < count; i++) {
    const ktm_momentum *p = &a[i].momentum, *q = &b[i].momentum;
    if (p->e != q->e || p->px != q->px || p->py != q->py || p->pz != q->pz) return false;
  }
  return true;
}

static double as_written(ktm_last_rounded *last, double value) {
  if (value == 0) return 0;
  if (fabs(value) != last->value)
    *last = (ktm_last_rounded){fabs(value), ktm_as_written(fabs(value))};
  return copysign(last->written, value);
}

/* From the beams and photons as a file holds them, so that copying a file does not change it. */
static ktm_particle boson_of(int32_t id, const ktm_event *event, int first_photon,
                             ktm_last_rounded beams[2]) {
  const double forward = as_written(&beams[0], event->beam_energy[0]);
  const double backward = as_written(&beams[1], event->beam_energy[1]);
  ktm_momentum p = {.e = forward + backward, .pz = forward - backward};
  for (int i = first_photon; i < event->particle_count; i++) {
    const ktm_momentum *photon = &event->particles[i].momentum;
    ktm_last_rounded last = {0};
    p.e -= as_written(&last, photon->e);
    p.pz -= as_written(&last, photon->pz);
    p.px -= as_written(&last, photon->px);
    p.py -= as_written(&last, photon->py);
  }
  const double squared = (p.e - p.pz) * (p.e + p.pz) - (p.px * p.px + p.py * p.py);
  return (ktm_particle){.momentum = p, .mass = squared > 0 ? sqrt(squared) : 0, .id = id};
}

static bool add_particles(ktm_event_record *record, const ktm_collision *collision,
                          const ktm_event *event, ktm_last_rounded rounded_beams[2]) {
  const bool has_boson = event->hard && event->hard_count > 0;
  const int finals = event->particle_count - (has_boson ? ktm_beam_photons_of(event) : 0);
  const bool showered = has_boson && (finals != event->hard_count ||
                                      !same_momenta(event->hard, event->particles, finals));
  const int count = 2 + has_boson + (showered ? event->hard_count : 0) + event->particle_count;
  if (!ktm_record_add_rows(record, KTM_PARTICLE_ROWS, (size_t)count) ||
      !ktm_record_add_vertices(record, (size_t)1 + has_boson + showered))
    return false;
  cursor next = {&record->at, record->open[KTM_PARTICLE_ROWS].first, 0};
  const ktm_particle beams[] = {ktm_beam_of(&collision->beams, event, 0),
                                ktm_beam_of(&collision->beams, event, 1)};
  ancestry from = add_group(&next, beams, 2, KTM_STATUS_BEAM, (ancestry){0});
  if (has_boson) {
    const ktm_particle boson = boson_of(collision->boson, event, finals, rounded_beams);
    add_group(&next, event->particles + finals, event->particle_count - finals, KTM_STATUS_FINAL,
              from);
    from = add_group(&next, &boson, 1, KTM_STATUS_BOSON, from);
  }
  if (showered) from = add_group(&next, event->hard, event->hard_count, KTM_STATUS_HARD, from);
  add_group(&next, event->particles, finals, KTM_STATUS_FINAL, from);
  return true;
}

ktm_status ktm_record_begin_partons(ktm_event_record *record, ktm_parton_run *run,
                                    const ktm_event *event, ktm_error *error) {
  const ktm_columns *at = &record->at;
  if (!ktm_record_begin(record) || !add_particles(record, &run->collision, event, run->beams))
    return ktm_out_of_memory(error);
  double *weights;
  KTM_TRY(ktm_record_add_weights(record, (size_t)event->weight_count, &weights, error));
  memcpy(weights, event->weights, (size_t)event->weight_count * sizeof *weights);
  at->number[at->count] = (int64_t)event->number;
  at->scale[at->count] = event->scale;
  at->alpha_s[at->count] = event->alpha_s;
  at->alpha[at->count] = run->alpha;
  at->hard_count[at->count] = event->hard_count;
  memcpy(at->beam_energy + 2 * at->count, event->beam_energy, sizeof event->beam_energy);
  return KTM_OK;
}

ktm_status ktm_record_add_partons(ktm_event_record *record, const ktm_collision *collision,
                                  double alpha, const ktm_event *events, size_t count,
                                  ktm_error *error) {
  ktm_parton_run run = {.collision = *collision, .alpha = alpha};
  for (const ktm_event *event = events; event < events + count; event++) {
    KTM_TRY(ktm_record_begin_partons(record, &run, event, error));
    ktm_record_commit(record);
  }
  return KTM_OK;
}
