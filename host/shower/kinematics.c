/* Every branching keeps the opening angle between its two jets and the ratio of their energies, so
 * Durham clustering finds the kT that the evolution chose. The two jets of the Born process are
 * scaled until their momenta balance. One last common factor gives the event its energy, with the
 * quarks on their mass shells. No step needs a boost, and none can fail. */
#include "host/shower/kinematics.h"

#include "host/shower/geometry.h"
#include "host/shower/parameters.h"

static ktm_vec3 space_part(const ktm_momentum *p) {
  return vec3(p->px, p->py, p->pz);
}

static void set_space_part(ktm_momentum *p, ktm_vec3 v) {
  p->px = v.x;
  p->py = v.y;
  p->pz = v.z;
}

/* From here on a vertex names particles, and their `e` holds the length of a jet's momentum. */
static void make_particles(const ktm_shower *shower, ktm_cascade *cascade,
                           const uint32_t *first_particle) {
  uint32_t *particle_of = cascade->active;
  for (size_t i = 0; i < cascade->line_count; i++) {
    const ktm_line *line = &cascade->lines[i];
    particle_of[i] = first_particle[line->event] + line->index;
    ktm_particle *particle = &cascade->particles[particle_of[i]];
    particle->momentum.e = line->energy;
    particle->mass = shower->mass[line->flavour].value;
    particle->colour = line->colours.tag[KTM_COLOUR_SIDE];
    particle->anticolour = line->colours.tag[KTM_ANTICOLOUR_SIDE];
    int sign = 2 * (particle->colour != 0) - 1;
    particle->id = sign * line->flavour + KTM_GLUON * (line->flavour == 0);
  }
  for (size_t i = 0; i < cascade->vertex_count; i++) {
    ktm_vertex *vertex = &cascade->vertices[i];
    vertex->kept = particle_of[vertex->kept];
    vertex->emitted = particle_of[vertex->emitted];
  }
}

static void add_up_jets(ktm_cascade *cascade) {
  for (size_t i = cascade->vertex_count; i-- > 0;) {
    ktm_vertex *vertex = &cascade->vertices[i];
    double *kept = &cascade->particles[vertex->kept].momentum.e;
    vertex->momentum[KTM_KEPT] = *kept;
    vertex->momentum[KTM_REMOVED] = cascade->particles[vertex->emitted].momentum.e;
    *kept = sqrt(ktm_joint_momentum2(*kept, vertex->momentum[KTM_REMOVED], vertex->angle2));
  }
}

static void split_jets(ktm_cascade *cascade) {
  for (size_t i = 0; i < cascade->vertex_count; i++) {
    const ktm_vertex *vertex = &cascade->vertices[i];
    ktm_momentum *kept = &cascade->particles[vertex->kept].momentum;
    ktm_vec3 parent = space_part(kept);
    ktm_vec3 emitted =
        ktm_emitted_momentum(parent, vertex->momentum[KTM_KEPT], vertex->momentum[KTM_REMOVED],
                             vertex->angle2, vertex->normal);
    set_space_part(&cascade->particles[vertex->emitted].momentum, emitted);
    set_space_part(kept, sub3(parent, emitted));
  }
}

/* The energy is convex in the factor, and the massless factor is too large, so Newton's steps only
 * fall. Each `e` holds the length of the momentum. */
static double factor_with_masses(const ktm_particle *partons, int count, double energy,
                                 double factor) {
  for (int iteration = 0; iteration < 100; iteration++) {
    double excess = -energy, slope = 0;
    for (int i = 0; i < count; i++) {
      double p = factor * partons[i].momentum.e, e = p;
      if (partons[i].mass > 0) {
        e = sqrt(p * p + square(partons[i].mass));
        p *= p / e;
      }
      excess += e;
      slope += p;
    }
    double step = lane_min(excess / slope, 0.5);
    factor -= factor * step;
    if (step < 1e-8) break;
  }
  return factor;
}

static void give_energy(ktm_particle *partons, int count, double energy) {
  double momenta = 0, masses = 0;
  for (int i = 0; i < count; i++) {
    momenta += partons[i].momentum.e = sqrt(norm2(space_part(&partons[i].momentum)));
    masses += partons[i].mass;
  }
  double factor = energy / momenta;
  if (masses > 0) factor = factor_with_masses(partons, count, energy, factor);
  for (int i = 0; i < count; i++) {
    ktm_momentum *p = &partons[i].momentum;
    *p = (ktm_momentum){factor * p->e, factor * p->px, factor * p->py, factor * p->pz};
    if (masses > 0) p->e = sqrt(square(p->e) + square(partons[i].mass));
  }
}

void ktm_reconstruct(const ktm_shower *shower, ktm_cascade *cascade, ktm_showered *out) {
  uint32_t first_particle[KTM_SHOWER_GROUP + 1] = {0};
  for (size_t i = 0; i < cascade->event_count; i++)
    first_particle[i + 1] = first_particle[i] + cascade->event[i].line_count;
  make_particles(shower, cascade, first_particle);
  add_up_jets(cascade);
  for (size_t i = 0; i < cascade->event_count; i++) {
    const ktm_history *history = cascade->event[i].history;
    ktm_vec3 axis = ktm_widen(history->segment[history->root[0]].direction);
    for (int side = 0; side < 2; side++) {
      uint32_t root = first_particle[i] + (uint32_t)history->segment[history->root[side]].parton;
      set_space_part(&cascade->particles[root].momentum, scale3(side ? -1 : 1, axis));
    }
  }
  split_jets(cascade);
  for (size_t i = 0; i < cascade->event_count; i++) {
    ktm_particle *partons = &cascade->particles[first_particle[i]];
    out[i].partons = partons;
    out[i].parton_count = (int)cascade->event[i].line_count;
    give_energy(partons, out[i].parton_count, cascade->event[i].energy);
  }
}
