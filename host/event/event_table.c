#include "ktmerge/event_table.h"

#include "host/base/error.h"

#include <stdlib.h>

typedef struct {
  int64_t *offsets;
  double *e, *px, *py, *pz, *mass;
  int32_t *id, *colour, *anticolour;
  size_t capacity;
} particle_store;

/* The public view, then the same columns to write to. */
typedef struct {
  ktm_event_table view;
  uint64_t *number;
  double *weights, *scale;
  size_t capacity;
  particle_store particles, hard;
} table_store;

/* A column that cannot grow stays as it is. */
static void *resized(void *column, size_t count, size_t bytes_each, bool *failed) {
  void *moved = reallocarray(column, count + 1, bytes_each);
  *failed |= !moved;
  return moved ? moved : column;
}

#define RESIZE(column, count) ((column) = resized(column, count, sizeof *(column), &failed))

static bool reserve_particles(particle_store *store, size_t needed) {
  if (needed < store->capacity) return true;
  size_t capacity = needed + store->capacity + 1;
  bool failed = false;
  RESIZE(store->e, capacity);
  RESIZE(store->px, capacity);
  RESIZE(store->py, capacity);
  RESIZE(store->pz, capacity);
  RESIZE(store->mass, capacity);
  RESIZE(store->id, capacity);
  RESIZE(store->colour, capacity);
  RESIZE(store->anticolour, capacity);
  if (!failed) store->capacity = capacity;
  return !failed;
}

static bool reserve_events(table_store *store, size_t needed, size_t weight_count) {
  if (needed < store->capacity && weight_count == store->view.weight_count) return true;
  size_t capacity = needed + store->capacity + 1;
  bool failed = false;
  RESIZE(store->number, capacity);
  RESIZE(store->weights, capacity * weight_count);
  RESIZE(store->scale, capacity);
  RESIZE(store->particles.offsets, capacity);
  RESIZE(store->hard.offsets, capacity);
  if (!failed) store->capacity = capacity;
  return !failed;
}

static ktm_particle_columns view_of(const particle_store *store) {
  return (ktm_particle_columns){store->offsets, store->e,      store->px,
                                store->py,      store->pz,     store->mass,
                                store->id,      store->colour, store->anticolour};
}

/* Makes room, and points the view at wherever the columns are now. */
static bool reserve(table_store *store, size_t events, size_t weight_count, size_t particles,
                    size_t hard) {
  bool reserved = reserve_events(store, events, weight_count) &&
                  reserve_particles(&store->particles, particles) &&
                  reserve_particles(&store->hard, hard);
  store->view.number = store->number;
  store->view.weights = store->weights;
  store->view.scale = store->scale;
  store->view.particles = view_of(&store->particles);
  store->view.hard = view_of(&store->hard);
  return reserved;
}

static void free_particles(particle_store *store) {
  void *columns[] = {store->offsets, store->e,  store->px,     store->py,        store->pz,
                     store->mass,    store->id, store->colour, store->anticolour};
  for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
    free(columns[i]);
}

void ktm_event_table_free(ktm_event_table *table) {
  table_store *store = (table_store *)table;
  if (!store) return;
  free(store->number);
  free(store->weights);
  free(store->scale);
  free_particles(&store->particles);
  free_particles(&store->hard);
  free(store);
}

ktm_status ktm_event_table_alloc(ktm_event_table **table, ktm_error *error) {
  table_store *store = calloc(1, sizeof *store);
  *table = NULL;
  if (!store || !reserve(store, 0, 0, 0, 0)) {
    ktm_event_table_free((ktm_event_table *)store);
    return ktm_out_of_memory(error);
  }
  store->particles.offsets[0] = store->hard.offsets[0] = 0;
  *table = &store->view;
  return KTM_OK;
}

static void add_particles(particle_store *store, size_t event, const ktm_particle *particles,
                          int count) {
  int64_t at = store->offsets[event];
  for (int i = 0; particles && i < count; i++, at++) {
    const ktm_particle *particle = &particles[i];
    store->e[at] = particle->momentum.e;
    store->px[at] = particle->momentum.px;
    store->py[at] = particle->momentum.py;
    store->pz[at] = particle->momentum.pz;
    store->mass[at] = particle->mass;
    store->id[at] = particle->id;
    store->colour[at] = particle->colour;
    store->anticolour[at] = particle->anticolour;
  }
  store->offsets[event + 1] = at;
}

static void add_event(table_store *store, const ktm_event *event) {
  size_t at = store->view.count++, weight_count = store->view.weight_count;
  store->number[at] = event->number;
  store->scale[at] = event->scale;
  for (size_t i = 0; i < weight_count; i++)
    store->weights[at * weight_count + i] = event->weights[i];
  add_particles(&store->particles, at, event->particles, event->particle_count);
  add_particles(&store->hard, at, event->hard, event->hard_count);
}

ktm_status ktm_event_table_append(ktm_event_table *table, const ktm_event *events, size_t count,
                                  ktm_error *error) {
  if (!count) return KTM_OK;
  table_store *store = (table_store *)table;
  size_t weight_count = table->count ? table->weight_count : (size_t)events->weight_count;
  size_t particles = (size_t)table->particles.offsets[table->count];
  size_t hard = (size_t)table->hard.offsets[table->count];
  for (size_t i = 0; i < count; i++) {
    if ((size_t)events[i].weight_count != weight_count)
      return ktm_fail(error, KTM_BAD_INPUT, "an event has %d weights, and the table %zu",
                      events[i].weight_count, weight_count);
    particles += (size_t)events[i].particle_count;
    hard += (size_t)events[i].hard_count;
  }
  if (!reserve(store, table->count + count, weight_count, particles, hard))
    return ktm_out_of_memory(error);
  table->weight_count = weight_count;
  for (size_t i = 0; i < count; i++)
    add_event(store, &events[i]);
  return KTM_OK;
}
