/* Derives amplitude plans, for any number of partons. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_PLAN_H
#define KTM_HOST_PROCESS_AMPLITUDE_PLAN_H

#include "kernels/process/amplitude/plan.h"
#include "ktmerge/status.h"

#include <stdbool.h>

/* One plan serves all flavours. A massive one takes each quark's mass from ktm_electroweak, and
 * costs several times more. Release it with free(). */
ktm_status ktm_amplitude_plan_alloc(int partons, int pairs, bool massive, ktm_amplitude_plan **plan,
                                    ktm_error *error);

/* For ktm_chain_amplitude: only the flows of states in chain order, with the boson on the first
 * quark line. It needs less scratch than the full plan. */
ktm_status ktm_chain_plan_alloc(int partons, int pairs, bool massive, ktm_amplitude_plan **plan,
                                ktm_error *error);

#endif
