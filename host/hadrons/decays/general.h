/* One decay, in any channel. */
#ifndef KTM_HOST_HADRONS_DECAYS_GENERAL_H
#define KTM_HOST_HADRONS_DECAYS_GENERAL_H

#include "host/hadrons/decays/workspace.h"

typedef struct {
  ktm_decay_workspace *workspace;
  ktm_decaying_event *event; /* with room for KTM_MAX_PRODUCTS more */
  ktm_hadron *mother;
  int32_t index;
  ktm_species species; /* the mother's, until it mixes */
  ktm_position vertex;
} ktm_decay;

/* Begins with this channel, and draws another while the mass rules it out. Two and three products
 * get their momenta from the workspace's splits. */
ktm_status ktm_decay_in_any_channel(ktm_decay *decay, const ktm_decay_channel *channel,
                                    ktm_string_workspace *strings, ktm_error *error);

#endif
