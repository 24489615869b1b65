/* What an earlier attempt at a run left behind, and what --resume makes of it. */
#ifndef KTM_HOST_OUTPUT_RECOVERY_H
#define KTM_HOST_OUTPUT_RECOVERY_H

#include "host/io/metadata.h"
#include "host/output/unsaved_events.h"
#include "host/output/versions.h"

typedef enum {
  KTM_RUN_FRESH,
  KTM_RUN_INTERRUPTED,
  KTM_RUN_TO_BE_CLOSED, /* another version's, with other physics or with nothing left to make */
  KTM_RUN_FINISHED
} ktm_run_stage;

/* Zero-initialise it. */
typedef struct {
  ktm_run_stage stage;
  char *path;          /* of the checkpoint; NULL for a run that cannot be resumed */
  ktm_buffer identity; /* as a checkpoint holds it */
  ktm_buffer content;
  /* It points into `content` and `unsaved`. Its provenance has the events still to be made too. Of
   * a finished run, it has nothing else. */
  ktm_checkpoint checkpoint;

  ktm_version_number version;  /* that made the last of the stored events */
  ktm_physics_changes changes; /* since then */
  ktm_sample stored;           /* the headers, unless this version would write the same */
  ktm_unsaved_events unsaved;
} ktm_recovery;

/* The destinations are locked. It changes no file. For a finished run it fills the result from the
 * files. */
ktm_status ktm_recovery_plan(const ktm_settings *settings, const ktm_destinations *destinations,
                             const ktm_monitor *monitor, ktm_recovery *recovery,
                             ktm_run_result *result, ktm_error *error);
/* For a sink set: NULL unless several versions share the run. */
const ktm_provenance *ktm_recovery_provenance(const ktm_recovery *recovery);
/* Warns if a run that is whole has physics that was corrected since. */
void ktm_recovery_warn_of_changes(const ktm_recovery *recovery, const ktm_monitor *monitor);
void ktm_recovery_free(ktm_recovery *recovery);

#endif
