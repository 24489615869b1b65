#include "host/generate/event_store.h"

#include <string.h>

double *ktm_store_add(ktm_event_store *store, const ktm_process *process,
                      const ktm_hard_event *hard, const ktm_showered *showered, int weight_count,
                      uint32_t hadron_item) {
  const int partons = hard->partons + showered->parton_count;
  ktm_event *event = ktm_buffer_reserve(&store->events, sizeof *event);
  ktm_particle *particles = ktm_buffer_reserve(
      &store->particles, (size_t)(partons + KTM_MOST_BEAM_PARTICLES) * sizeof *particles);
  ktm_node *nodes = ktm_buffer_reserve(&store->nodes, sizeof hard->node);
  double *weights = ktm_buffer_reserve(&store->weights, (size_t)weight_count * sizeof *weights);
  uint32_t *item = ktm_buffer_reserve(&store->hadron_items, sizeof *item);
  if (!event || !particles || !nodes || !weights || !item) return NULL;

  memcpy(particles, showered->hard, (size_t)hard->partons * sizeof *particles);
  memcpy(particles + hard->partons, showered->partons,
         (size_t)showered->parton_count * sizeof *particles);
  const int photons = process->to_laboratory(hard, particles, partons);
  double scale = hard->energy;
  for (int i = 0; i < hard->partons - 2; i++) {
    nodes[i] = hard->node[i];
    if (nodes[i].scale < scale) scale = nodes[i].scale;
  }
  *event = (ktm_event){.weights = weights,
                       .hard = particles,
                       .particles = particles + hard->partons,
                       .nodes = nodes,
                       .weight_count = weight_count,
                       .particle_count = showered->parton_count + photons,
                       .hard_count = hard->partons,
                       .beam_energy = {hard->beam_energy[0], hard->beam_energy[1]},
                       .scale = scale};
  *item = hadron_item;
  store->count++;
  store->hadron_items.size += sizeof *item;
  store->events.size += sizeof *event;
  store->particles.size += (size_t)(partons + photons) * sizeof *particles;
  store->nodes.size += (size_t)(hard->partons - 2) * sizeof *nodes;
  store->weights.size += (size_t)weight_count * sizeof *weights;
  return weights;
}

const ktm_event *ktm_store_seal(ktm_event_store *store, uint64_t first_number, double alpha_s) {
  /* The arrays may have moved since an event was added. */
  ktm_event *events = (ktm_event *)store->events.data;
  const ktm_particle *particles = (const ktm_particle *)store->particles.data;
  const ktm_node *nodes = (const ktm_node *)store->nodes.data;
  const double *weights = (const double *)store->weights.data;
  for (size_t i = 0; i < store->count; i++) {
    ktm_event *event = &events[i];
    event->number = first_number + i;
    event->alpha_s = alpha_s;
    event->hard = particles;
    event->particles = particles + event->hard_count;
    event->nodes = nodes;
    event->weights = weights;
    particles += event->hard_count + event->particle_count;
    nodes += event->hard_count - 2;
    weights += event->weight_count;
  }
  return events;
}

void ktm_store_clear(ktm_event_store *store) {
  store->count = store->hadron_items.size = 0;
  store->events.size = store->particles.size = store->nodes.size = store->weights.size = 0;
}

void ktm_store_free(ktm_event_store *store) {
  ktm_buffer_free(&store->events);
  ktm_buffer_free(&store->particles);
  ktm_buffer_free(&store->nodes);
  ktm_buffer_free(&store->weights);
  ktm_buffer_free(&store->hadron_items);
}
