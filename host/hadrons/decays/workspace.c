#include "host/hadrons/decays/workspace.h"

#include "host/base/error.h"

#include <stdlib.h>

ktm_status ktm_decay_workspace_alloc(ktm_decay_workspace **workspace, ktm_error *error) {
  return (*workspace = calloc(1, sizeof **workspace)) ? KTM_OK : ktm_out_of_memory(error);
}

void ktm_decay_workspace_free(ktm_decay_workspace *workspace) {
  if (!workspace) return;
  for (int i = 0; i < KTM_HADRON_GROUP; i++)
    free(workspace->events[i].hadrons);
  free(workspace->queue);
  free(workspace);
}

bool ktm_grow_event(ktm_decay_workspace *workspace, ktm_decaying_event *event, int more) {
  enum { LEAST_GROWTH = 128 };
  /* Splits point to the hadrons. */
  ktm_finish_splits(workspace);
  const size_t growth = (size_t)event->capacity / 2 + (size_t)more + LEAST_GROWTH;
  const size_t capacity = (size_t)event->capacity + growth;
  if (capacity > INT32_MAX / 2) return false;
  ktm_unstable *queue =
      realloc(workspace->queue, (workspace->queue_capacity + growth) * sizeof *queue);
  if (!queue) return false;
  workspace->queue = queue;
  workspace->queue_capacity += growth;
  ktm_hadron *hadrons = realloc(event->hadrons, capacity * sizeof *hadrons);
  if (!hadrons) return false;
  event->hadrons = hadrons;
  event->capacity = (int32_t)capacity;
  return true;
}

/* Files round their numbers, so the mass that they state is the more exact, if it fits. */
static double mass_of(const ktm_particle *given) {
  const double rounding = 1e-5;
  const ktm_vec4 p = ktm_vec4_of(given->momentum);
  const bool fits = fabs(dot4(p, p) - square(given->mass)) <= rounding * square(p.e);
  return fits ? given->mass : sqrt(fmax(dot4(p, p), 0));
}

ktm_status ktm_decays_add(const ktm_decay_model *model, ktm_decay_workspace *workspace, size_t slot,
                          const ktm_parton_state *state, const ktm_fragments *fragments,
                          ktm_error *error) {
  KTM_ASSERT(slot < KTM_HADRON_GROUP && (slot == 0 || slot == workspace->event_count));
  if (slot == 0) {
    workspace->model = model;
    workspace->queued = 0;
    workspace->isotropic.count = workspace->about_axes.count = 0;
  }
  workspace->event_count = slot + 1;
  ktm_decaying_event *event = &workspace->events[slot];
  event->count = event->decayed = 0;
  event->strings = 0;
  event->number = state->number;
  ktm_draws_start(&event->draws, state->stream, state->item, KTM_DRAWS_OF_DECAYS);
  event->draws.refill = model->refiller->refill;
  event->common.used = KTM_DECAYS_IN_BLOCK;
  event->common.draw = KTM_DRAWS_OF_EVERY_DECAY << KTM_DRAW_COUNTER_BITS;
  if (!ktm_reserve_hadrons(workspace, event, state->count + fragments->hadron_count))
    return ktm_out_of_memory(error);

  const ktm_position origin = state->origin;
  ktm_appender appender = ktm_begin_appending(workspace, event);
  for (int i = 0; i < state->count; i++) {
    if (fragments->string_of[i] >= 0) continue;
    const ktm_particle *given = &state->particles[i];
    const ktm_species species = ktm_species_of(given->id);
    const double mass = model->species[species].decays ? mass_of(given) : given->mass;
    ktm_hadron *hadron = ktm_append(&appender, species, mass, KTM_FROM_INPUT, &origin);
    hadron->id = given->id;
    hadron->momentum = given->momentum;
  }
  const ktm_hadron *made = fragments->hadrons;
  for (int left = fragments->hadron_count; left > 0; left--, made++)
    ktm_append(&appender, made->species, made->mass, made->mother, &origin)->momentum =
        made->momentum;
  ktm_end_appending(workspace, &appender);
  return KTM_OK;
}

ktm_status ktm_decays_run(ktm_decay_workspace *workspace, ktm_string_workspace *strings,
                          ktm_hadronized *out, ktm_error *error) {
  KTM_TRY(workspace->model->decayer->run(workspace, strings, error));
  for (size_t i = 0; i < workspace->event_count; i++) {
    out[i].hadrons = workspace->events[i].hadrons;
    out[i].hadron_count = workspace->events[i].count;
    out[i].stable_count = workspace->events[i].count - workspace->events[i].decayed;
  }
  return KTM_OK;
}
