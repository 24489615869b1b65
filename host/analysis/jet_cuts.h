/* Cuts on the Durham jets of a finished event, in the laboratory frame. */
#ifndef KTM_HOST_ANALYSIS_JET_CUTS_H
#define KTM_HOST_ANALYSIS_JET_CUTS_H

#include "host/settings/settings.h"
#include "ktmerge/event.h"
#include "ktmerge/status.h"

#include <stdbool.h>

bool ktm_jet_cuts_active(const ktm_analysis_settings *cuts);
bool ktm_cuts_on_hadrons(const ktm_settings *settings);

/* Counts the jets that pass the energy and angle cuts, and compares with the bounds. Without a
 * lower bound, an energy or angle cut asks for two jets. Any thread; it reads only the particles.
 */
ktm_status ktm_passes_jet_cuts(const ktm_analysis_settings *cuts, const ktm_event *event,
                               bool *passes, ktm_error *error);

#endif
