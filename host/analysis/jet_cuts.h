/* Cuts on the Durham jets of a finished event, in the laboratory frame. */
#ifndef KTM_HOST_ANALYSIS_JET_CUTS_H
#define KTM_HOST_ANALYSIS_JET_CUTS_H

#include "host/analysis/jet_margins.h"
#include "host/settings/settings.h"
#include "ktmerge/event.h"
#include "ktmerge/status.h"

#include <stdbool.h>

bool ktm_jet_cuts_active(const ktm_analysis_settings *cuts);
bool ktm_cuts_on_hadrons(const ktm_settings *settings);

/* Without a lower bound, an energy or angle cut asks for two jets. */
int ktm_least_jets(const ktm_analysis_settings *cuts);

/* Counts the jets that pass the energy and angle cuts, and compares with the bounds. Any thread; it
 * reads only the particles. */
ktm_status ktm_passes_jet_cuts(const ktm_analysis_settings *cuts, const ktm_event *event,
                               bool *passes, ktm_error *error);

/* As in jet_margins.h. But for rounding, partons with a negative margin fail the cuts. */
void ktm_jet_margins(const ktm_analysis_settings *cuts, ktm_isa isa, const ktm_parton_list *states,
                     size_t count, float *margins);
/* The same for `count` states in tiles. */
void ktm_jet_margins_of_tiles(const ktm_analysis_settings *cuts, ktm_isa isa,
                              const ktm_momentum_tile *tiles, size_t count, float *margins);

/* The cut on |cos theta|, less that of the last hard parton which would have to pass it. */
double ktm_angle_margin(const ktm_analysis_settings *cuts, ktm_parton_list hard);

#endif
