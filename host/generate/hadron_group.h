/* The hadrons of a few events of a batch. They are made only when they are needed, a group at a
 * time, so that they are still in the cache when they are recorded and written. */
#ifndef KTM_HOST_GENERATE_HADRON_GROUP_H
#define KTM_HOST_GENERATE_HADRON_GROUP_H

#include "host/event/event_views.h"
#include "host/generate/worker.h"
#include "host/hadrons/hadronizer.h"

/* One for each thread. Zero-initialise it. */
typedef struct {
  ktm_hadron_workspace *workspace;
  ktm_buffer inputs;
  const ktm_generator *generator;
  const ktm_event *partons;
  size_t count;
  const ktm_parton_state *states; /* of the group, among those that were fragmented */
  ktm_parton_state fragmented[KTM_STRING_GROUP];
  ktm_hadronized made[KTM_HADRON_GROUP];
} ktm_hadron_group;

void ktm_hadron_group_free(ktm_hadron_group *group);

/* Of `count` events of the batch from `first` on, and at most KTM_HADRON_GROUP. The functions below
 * need the batch to last. */
ktm_status ktm_hadronize_group(const ktm_generator *generator, const ktm_batch *batch, size_t first,
                               size_t count, ktm_hadron_group *group, ktm_error *error);

/* The same in two steps, as in hadronizer.h. Each call of the second gives the next group. */
ktm_status ktm_fragment_groups(const ktm_generator *generator, const ktm_batch *batch, size_t first,
                               size_t count, ktm_hadron_group *group, ktm_error *error);
ktm_status ktm_decay_next_group(size_t count, ktm_hadron_group *group, ktm_error *error);

/* Its particles are the stable ones. */
void ktm_tally_group(ktm_tally *tally, const ktm_hadron_group *group);
/* The stable particles, with the photons from the beams last. */
void ktm_views_add_group(ktm_event_views *views, const ktm_hadron_group *group);
/* With the history that the settings ask for. A failure leaves whole events. */
ktm_status ktm_record_add_group(ktm_event_record *record, const ktm_hadron_group *group,
                                ktm_error *error);

#endif
