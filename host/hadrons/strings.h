/* String fragmentation: from the partons of events to their primary hadrons. */
#ifndef KTM_HOST_HADRONS_STRINGS_H
#define KTM_HOST_HADRONS_STRINGS_H

#include "host/hadrons/flavours.h"
#include "host/hadrons/hadronizer.h"

typedef struct ktm_string_model ktm_string_model;
typedef struct ktm_string_workspace ktm_string_workspace;

/* Valid until the workspace's next call. Of each hadron the momentum, mass, id, species and mother
 * are set, and the last is KTM_FROM_STRING. */
typedef ktm_hadronized ktm_fragments;

ktm_status ktm_string_model_alloc(const ktm_settings *resolved, ktm_string_model **model,
                                  ktm_error *error);
void ktm_string_model_free(ktm_string_model *model);
const ktm_flavour_model *ktm_flavours_of(const ktm_string_model *model);
const ktm_mass_shapes *ktm_mass_shapes_of(const ktm_string_model *model);

ktm_status ktm_string_workspace_alloc(ktm_string_workspace **workspace, ktm_error *error);
void ktm_string_workspace_free(ktm_string_workspace *workspace);

/* Of at most KTM_STRING_GROUP states, which it takes side by side. It passes over colourless
 * particles. `use` selects the random numbers: see draws.h. */
ktm_status ktm_fragment(const ktm_string_model *model, ktm_string_workspace *workspace,
                        const ktm_parton_state *states, size_t count, uint32_t use,
                        ktm_fragments *out, ktm_error *error);

#endif
