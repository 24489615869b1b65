/* A colour singlet that is too light for a string becomes two hadrons, or one (Norrbin and
 * Sjostrand, Eur. Phys. J. C17 (2000) 137). */
#ifndef KTM_HOST_HADRONS_STRINGS_LIGHT_SYSTEM_H
#define KTM_HOST_HADRONS_STRINGS_LIGHT_SYSTEM_H

#include "host/hadrons/strings/colour_lines.h"
#include "host/hadrons/strings/model.h"

/* One hadron needs another singlet of the event to take a recoil, in its partons and any hadrons.
 * False if no hadrons can be made. */
bool ktm_fragment_light_system(const ktm_string_model *model, const ktm_singlets *event,
                               ktm_singlet *light);

/* The last resort for an event that is too light for its flavours, such as b sbar and s bbar below
 * two Bs mesons. The lightest two ends of different singlets that can annihilate do so, and leave
 * one singlet with no hadrons and one with no partons. False if there are no such ends. */
bool ktm_rejoin_singlets(const ktm_singlets *event);

#endif
