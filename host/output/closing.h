/* The end of a run that this version cannot go on with. */
#ifndef KTM_HOST_OUTPUT_CLOSING_H
#define KTM_HOST_OUTPUT_CLOSING_H

#include "host/output/recovery.h"

/* Makes valid files of the stored events, and fills the result. If events are missing it gives
 * KTM_BAD_INPUT, and adds the shell command that makes them to `command`. The checkpoint then stays
 * as it is, so a call that is repeated or killed does no harm, and the old version can still go on.
 */
ktm_status ktm_close_stored_part(const ktm_settings *settings, const ktm_destinations *destinations,
                                 const ktm_recovery *recovery, const ktm_monitor *monitor,
                                 ktm_run_result *result, ktm_buffer *command, ktm_error *error);

#endif
