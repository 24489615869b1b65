#include "host/base/error.h"
#include "host/hadrons/decays/decays.h"
#include "host/hadrons/draws.h"
#include "host/hadrons/pythia/bridge.h"
#include "host/hadrons/strings.h"

#include <stdlib.h>

struct ktm_hadron_model {
  ktm_string_model *strings;
  ktm_pythia_bridge *pythia; /* NULL, or it takes the place of ours */
  ktm_decay_model *decays;
};
struct ktm_hadron_workspace {
  ktm_pythia_workspace *pythia;
  ktm_string_workspace *strings, *strings_of_decays;
  ktm_decay_workspace *decays;
  const ktm_parton_state *states;
  ktm_fragments fragments[KTM_STRING_GROUP];
};

ktm_status ktm_hadron_model_alloc(const ktm_settings *resolved, ktm_hadron_model **model,
                                  ktm_error *error) {
  if (!(*model = calloc(1, sizeof **model))) return ktm_out_of_memory(error);
  ktm_status status = ktm_string_model_alloc(resolved, &(*model)->strings, error);
  if (status == KTM_OK)
    status = ktm_decay_model_alloc(resolved, (*model)->strings, &(*model)->decays, error);
  if (status == KTM_OK && resolved->hadrons.hadronizer == KTM_HADRONIZER_PYTHIA)
    status = ktm_pythia_bridge_alloc(resolved, &(*model)->pythia, error);
  if (status == KTM_OK) return KTM_OK;
  ktm_hadron_model_free(*model);
  *model = NULL;
  return status;
}

void ktm_hadron_model_free(ktm_hadron_model *model) {
  if (!model) return;
  ktm_pythia_bridge_free(model->pythia);
  ktm_decay_model_free(model->decays);
  ktm_string_model_free(model->strings);
  free(model);
}

const char *ktm_hadron_model_pythia(const ktm_hadron_model *model) {
  return model->pythia ? ktm_pythia_version(model->pythia) : NULL;
}

ktm_status ktm_hadron_workspace_alloc(ktm_hadron_workspace **workspace, ktm_error *error) {
  if (!(*workspace = calloc(1, sizeof **workspace))) return ktm_out_of_memory(error);
  ktm_status status = ktm_string_workspace_alloc(&(*workspace)->strings, error);
  if (status == KTM_OK)
    status = ktm_string_workspace_alloc(&(*workspace)->strings_of_decays, error);
  if (status == KTM_OK) status = ktm_decay_workspace_alloc(&(*workspace)->decays, error);
  if (status == KTM_OK) return KTM_OK;
  ktm_hadron_workspace_free(*workspace);
  *workspace = NULL;
  return status;
}

void ktm_hadron_workspace_free(ktm_hadron_workspace *workspace) {
  if (!workspace) return;
  ktm_pythia_workspace_free(workspace->pythia);
  ktm_string_workspace_free(workspace->strings);
  ktm_decay_workspace_free(workspace->decays);
  ktm_string_workspace_free(workspace->strings_of_decays);
  free(workspace);
}

/* Pythia does both steps in the second. */
ktm_status ktm_fragment_events(const ktm_hadron_model *model, ktm_hadron_workspace *workspace,
                               const ktm_parton_state *states, size_t count, ktm_error *error) {
  workspace->states = states;
  if (model->pythia) return KTM_OK;
  return ktm_fragment(model->strings, workspace->strings, states, count, KTM_DRAWS_OF_STRINGS,
                      workspace->fragments, error);
}

ktm_status ktm_decay_events(const ktm_hadron_model *model, ktm_hadron_workspace *workspace,
                            size_t first, size_t count, ktm_hadronized *out, ktm_error *error) {
  KTM_ASSERT(count <= KTM_HADRON_GROUP && first + count <= KTM_STRING_GROUP);
  const ktm_parton_state *states = workspace->states + first;
  if (model->pythia)
    return ktm_pythia_hadronize(model->pythia, &workspace->pythia, states, count, out, error);
  if (count == 0) return KTM_OK;
  for (size_t i = 0; i < count; i++) {
    out[i] = workspace->fragments[first + i];
    KTM_TRY(ktm_decays_add(model->decays, workspace->decays, i, &states[i], &out[i], error));
  }
  return ktm_decays_run(workspace->decays, workspace->strings_of_decays, out, error);
}

ktm_status ktm_hadronize_events(const ktm_hadron_model *model, ktm_hadron_workspace *workspace,
                                const ktm_parton_state *states, size_t count, ktm_hadronized *out,
                                ktm_error *error) {
  KTM_TRY(ktm_fragment_events(model, workspace, states, count, error));
  return ktm_decay_events(model, workspace, 0, count, out, error);
}
