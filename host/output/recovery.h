/* What an earlier attempt at a run left behind, and what --resume makes of it. */
#ifndef KTM_HOST_OUTPUT_RECOVERY_H
#define KTM_HOST_OUTPUT_RECOVERY_H

#include "host/output/checkpoint.h"
#include "host/output/destinations.h"

typedef enum { KTM_RUN_FRESH, KTM_RUN_INTERRUPTED, KTM_RUN_FINISHED } ktm_run_stage;

/* Zero-initialise it. */
typedef struct {
  ktm_run_stage stage;
  char *path;          /* of the checkpoint; NULL for a run that cannot be resumed */
  ktm_buffer identity; /* as a checkpoint holds it */
  ktm_buffer content;
  ktm_checkpoint checkpoint; /* of an interrupted run; it points into `content` */
} ktm_recovery;

/* The destinations are locked. For a finished run it fills the result from the files. */
ktm_status ktm_recovery_plan(const ktm_settings *settings, const ktm_destinations *destinations,
                             const ktm_monitor *monitor, ktm_recovery *recovery,
                             ktm_run_result *result, ktm_error *error);
void ktm_recovery_free(ktm_recovery *recovery);

#endif
