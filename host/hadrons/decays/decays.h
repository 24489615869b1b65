/* Decays of hadrons and leptons, down to stable particles. docs/decays.md describes the model. */
#ifndef KTM_HOST_HADRONS_DECAYS_DECAYS_H
#define KTM_HOST_HADRONS_DECAYS_DECAYS_H

#include "host/hadrons/strings.h"

typedef struct ktm_decay_model ktm_decay_model;
typedef struct ktm_decay_workspace ktm_decay_workspace;

/* The strings outlive the model. */
ktm_status ktm_decay_model_alloc(const ktm_settings *resolved, const ktm_string_model *strings,
                                 ktm_decay_model **model, ktm_error *error);
void ktm_decay_model_free(ktm_decay_model *model);
ktm_status ktm_decay_workspace_alloc(ktm_decay_workspace **workspace, ktm_error *error);
void ktm_decay_workspace_free(ktm_decay_workspace *workspace);

/* Takes copies of the state's colourless particles and of its fragments as event `slot` of a group.
 * Slot 0 begins a new group, and the others follow in order. */
ktm_status ktm_decays_add(const ktm_decay_model *model, ktm_decay_workspace *workspace, size_t slot,
                          const ktm_parton_state *state, const ktm_fragments *fragments,
                          ktm_error *error);

/* Decays the group, and sets the hadrons of each of its events. */
ktm_status ktm_decays_run(ktm_decay_workspace *workspace, ktm_string_workspace *strings,
                          ktm_hadronized *out, ktm_error *error);

#endif
