/* Which particles of an event are analysed. */
#ifndef KTM_HOST_ANALYSIS_SELECTION_H
#define KTM_HOST_ANALYSIS_SELECTION_H

#include "ktmerge/event.h"

#include <stdbool.h>

/* The final state less the photons along the beams; with `charged`, its charged hadrons and leptons
 * alone. `momenta` has room for every particle. Returns how many it took. */
size_t ktm_select_particles(const ktm_event *event, bool charged, ktm_momentum *momenta);

#endif
