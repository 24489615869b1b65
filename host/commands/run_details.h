/* The inside of a ktm_run_details. */
#ifndef KTM_HOST_COMMANDS_RUN_DETAILS_H
#define KTM_HOST_COMMANDS_RUN_DETAILS_H

#include "host/event/provenance.h"
#include "ktmerge/run.h"

struct ktm_run_details {
  ktm_buffer versions;
  ktm_buffer remainder_command;
};

void ktm_run_details_clear(ktm_run_details *details);
/* From the part of the provenance that lies in `events`. */
ktm_status ktm_run_details_set_versions(ktm_run_details *details, const ktm_provenance *provenance,
                                        ktm_event_range events, ktm_error *error);

#endif
