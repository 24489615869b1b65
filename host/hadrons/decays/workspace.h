/* The events of a group while they decay. Unstable particles wait in one queue for the whole group,
 * so that lanes are full. Each event's particles leave it in their own order, and draw from their
 * own event's numbers: so no event depends on another. */
#ifndef KTM_HOST_HADRONS_DECAYS_WORKSPACE_H
#define KTM_HOST_HADRONS_DECAYS_WORKSPACE_H

#include "host/hadrons/decays/model.h"

typedef struct {
  ktm_hadron *hadrons;
  int32_t count, capacity, decayed;
  uint32_t strings; /* made in its decays so far */
  uint64_t number;
  ktm_common_draws common;
  ktm_draws draws;
} ktm_decaying_event;

typedef struct {
  ktm_decaying_event *event;
  int32_t index;
} ktm_unstable;

struct ktm_decay_workspace {
  const ktm_decay_model *model;
  ktm_splits isotropic, about_axes;
  ktm_unstable *queue; /* with room for every hadron that the events have room for */
  size_t queued, queue_capacity, event_count;
  ktm_decaying_event events[KTM_HADRON_GROUP];
};

/* After this every particle has its momentum. */
static inline void ktm_finish_splits(ktm_decay_workspace *workspace) {
  workspace->model->splitter->split(&workspace->isotropic, &workspace->about_axes);
}

/* It moves the event's hadrons and the queue. False if memory is out. */
bool ktm_grow_event(ktm_decay_workspace *workspace, ktm_decaying_event *event, int more);

static inline bool ktm_reserve_hadrons(ktm_decay_workspace *workspace, ktm_decaying_event *event,
                                       int more) {
  return __builtin_expect(event->count + more <= event->capacity, 1) ||
         ktm_grow_event(workspace, event, more);
}

/* Appends particles to an event, into reserved room. As a local variable it stays in registers. */
typedef struct {
  const ktm_decay_species *kinds;
  ktm_unstable *queue_end, place;
  ktm_hadron *next;
} ktm_appender;

static inline ktm_appender ktm_begin_appending(ktm_decay_workspace *workspace,
                                               ktm_decaying_event *event) {
  return (ktm_appender){workspace->model->species,
                        workspace->queue + workspace->queued,
                        {event, event->count},
                        event->hadrons + event->count};
}

/* It sets all but the momentum. It has no branch, since that could not be predicted. */
static inline ktm_hadron *ktm_append(ktm_appender *appender, ktm_species species, double mass,
                                     int32_t mother, const ktm_position *position) {
  const ktm_decay_species *kind = &appender->kinds[species];
  *appender->queue_end = appender->place;
  appender->queue_end += kind->decays;
  appender->place.index++;
  ktm_hadron *hadron = appender->next++;
  hadron->position = *position;
  hadron->mass = mass;
  hadron->lifetime = 0;
  hadron->id = kind->id;
  hadron->mother = mother;
  hadron->species = species;
  hadron->daughter_count = 0;
  return hadron;
}

static inline void ktm_end_appending(ktm_decay_workspace *workspace, const ktm_appender *appender) {
  workspace->queued = (size_t)(appender->queue_end - workspace->queue);
  appender->place.event->count = appender->place.index;
}

#endif
