/* From the partons of a record to its hadrons. */
#ifndef KTM_HOST_COMMANDS_HADRONIZE_EVENTS_H
#define KTM_HOST_COMMANDS_HADRONIZE_EVENTS_H

#include "host/hadrons/collision_point.h"

/* Threads share one. */
typedef struct {
  ktm_hadron_model *model;
  ktm_interaction_region region;
  ktm_record_choice record;
  uint64_t seed;
  ktm_buffer card; /* the lines that it adds to a sample's */
} ktm_hadron_recipe;

/* One for each thread. Zero-initialise it. */
typedef struct {
  ktm_hadron_workspace *workspace;
  ktm_buffer particles;
  ktm_parton_state states[KTM_HADRON_GROUP];
  ktm_hadronized made[KTM_HADRON_GROUP];
} ktm_hadron_scratch;

/* It comes zeroed. Free it whatever the status. */
ktm_status ktm_hadron_recipe_make(const ktm_settings *resolved, ktm_hadron_recipe *recipe,
                                  ktm_error *error);
void ktm_hadron_recipe_free(ktm_hadron_recipe *recipe);
void ktm_hadron_scratch_free(ktm_hadron_scratch *scratch);

/* Adds at most KTM_HADRON_GROUP events to `hadrons`. `before` events of the sample precede them. */
ktm_status ktm_hadronize_rows(const ktm_hadron_recipe *recipe, ktm_hadron_scratch *scratch,
                              const ktm_event_record *partons, ktm_rows events, uint64_t before,
                              ktm_event_record *hadrons, ktm_error *error);

#endif
