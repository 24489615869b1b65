/* Squared amplitudes for e+e- -> 2 to 8 partons, on the caller's own momenta: docs/amplitudes.md.
 */
#ifndef KTMERGE_AMPLITUDES_H
#define KTMERGE_AMPLITUDES_H

#include "ktmerge/event.h"
#include "ktmerge/settings.h"

/* Holds working memory, so each thread needs its own. */
typedef struct ktm_amplitudes ktm_amplitudes;

/* Reads the settings of `ktmerge me`. A kind of point is prepared when it is first evaluated. */
KTM_API ktm_status ktm_amplitudes_alloc(const ktm_settings *settings, ktm_amplitudes **amplitudes,
                                        ktm_error *error);
KTM_API void ktm_amplitudes_free(ktm_amplitudes *amplitudes);

/* |M|^2 in GeV^(4 - 2 partons) for `count` points: averaged over the beams' spins, summed over
 * colours and helicities, and divided by k! for each k identical partons.
 *
 * Parton i of point k has the PDG code ids[k * partons + i], and likewise its momentum. Points may
 * differ in flavours, order and energy. Each is in its own rest frame, with the electron along +z.
 * The first bad point ends the call with KTM_BAD_INPUT, and leaves `squared` unspecified. */
KTM_API ktm_status ktm_amplitudes_evaluate(ktm_amplitudes *amplitudes, int partons, size_t count,
                                           const int32_t *ids, const ktm_momentum *momenta,
                                           double *squared, ktm_error *error);

#endif
