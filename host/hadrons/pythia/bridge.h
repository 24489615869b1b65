/* Pythia 8 in the place of our strings and decays, with the promises of hadronizer.h. Each event
 * seeds Pythia anew, so its hadrons do not depend on the process that makes them. */
#ifndef KTM_HOST_HADRONS_PYTHIA_BRIDGE_H
#define KTM_HOST_HADRONS_PYTHIA_BRIDGE_H

#include "host/hadrons/hadronizer.h"

/* Threads share one. It has as many processes as threads have needed at once. */
typedef struct ktm_pythia_bridge ktm_pythia_bridge;
typedef struct ktm_pythia_workspace ktm_pythia_workspace;

/* It fails if Python or Pythia is missing, or Pythia refuses a setting. */
ktm_status ktm_pythia_bridge_alloc(const ktm_settings *resolved, ktm_pythia_bridge **bridge,
                                   ktm_error *error);
void ktm_pythia_bridge_free(ktm_pythia_bridge *bridge);
const char *ktm_pythia_version(const ktm_pythia_bridge *bridge);

/* *workspace is NULL, or what this thread's last call left there. */
ktm_status ktm_pythia_hadronize(ktm_pythia_bridge *bridge, ktm_pythia_workspace **workspace,
                                const ktm_parton_state *states, size_t count, ktm_hadronized *out,
                                ktm_error *error);
void ktm_pythia_workspace_free(ktm_pythia_workspace *workspace);

#endif
