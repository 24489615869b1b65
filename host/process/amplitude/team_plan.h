/* The form of an amplitude plan that a GPU runs: docs/gpu.md. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_TEAM_PLAN_H
#define KTM_HOST_PROCESS_AMPLITUDE_TEAM_PLAN_H

#include "kernels/process/amplitude/plan.h"
#include "ktmerge/status.h"

/* From a plan of ktm_amplitude_plan_alloc. The size of the team depends only on the number of
 * partons, and nothing on the device, or the order of sums would. Release it with free(). */
ktm_status ktm_team_plan_alloc(const ktm_amplitude_plan *plan, ktm_amplitude_plan **for_device,
                               ktm_error *error);

#endif
