/* Decays of onia to partons that are heavy enough for a string. They have no shower. */
#ifndef KTM_HOST_HADRONS_DECAYS_ONIUM_H
#define KTM_HOST_HADRONS_DECAYS_ONIUM_H

#include "host/hadrons/decays/channels.h"
#include "host/hadrons/draws.h"
#include "ktmerge/event.h"

enum { KTM_MAX_ONIUM_PARTONS = 3 };

/* Fills in any photon and then the partons, in the rest frame. Gives their number, or 0 if the
 * mass is too low. */
int ktm_draw_onium_partons(const ktm_decay_channel *channel, double mass, ktm_draws *draws,
                           ktm_particle *partons);

#endif
