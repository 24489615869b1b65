/* Runs that share a warm-up file take turns at a task: each task is one byte of NAME.lock. The
 * system ends the turn of a run that is killed. Where there are no locks it is always one's turn,
 * which only repeats work. */
#ifndef KTM_HOST_WARMUP_STORE_TURN_H
#define KTM_HOST_WARMUP_STORE_TURN_H

#include <stdbool.h>

/* Zero-initialise it. */
typedef struct {
  char *path; /* NULL unless a lock is held */
  int fd;
} ktm_turn;

/* False if another run or thread is at this task. It does not wait. */
bool ktm_turn_take(const char *file, const char *task, ktm_turn *turn);
/* The last to leave removes the lock file. */
void ktm_turn_end(ktm_turn *turn);

#endif
