/* NAME.lock, held for a whole run. An output file locks itself only while it is open, which leaves
 * out the warm-up, the gaps between split files, the histograms and the checkpoint. The system
 * releases the lock of a run that was killed, so a file that is left over does no harm. */
#ifndef KTM_HOST_OUTPUT_LOCK_H
#define KTM_HOST_OUTPUT_LOCK_H

#include "ktmerge/status.h"

/* Zero-initialise it. */
typedef struct {
  char *path; /* NULL unless the lock is held */
  int fd;
} ktm_lock;

ktm_status ktm_lock_take(const char *output, ktm_lock *lock, ktm_error *error);
void ktm_lock_release(ktm_lock *lock);

#endif
