/* Hands submissions from the threads that make them to a device's engines, and back. */
#ifndef KTM_HOST_BACKEND_CUDA_WAITING_LINE_H
#define KTM_HOST_BACKEND_CUDA_WAITING_LINE_H

#include "host/backend/backend.h"
#include "host/base/buffer.h"

#include <pthread.h>
#include <stdatomic.h>

/* Its owner may touch it only while it is idle, and an engine only while it is running. */
typedef struct ktm_submission {
  enum { KTM_IDLE, KTM_WAITING, KTM_RUNNING } state; /* the line's lock guards it */
  atomic_bool withdrawn;                             /* nobody wants its results any more */
  struct ktm_submission *next;
  size_t count;
  ktm_buffer jobs, results;
  ktm_buffer records; /* the events or survivors of the results */
  ktm_error outcome;
} ktm_submission;

typedef struct {
  pthread_mutex_t lock;
  pthread_cond_t joined, finished;
  ktm_submission *first;
  int most_taken;
  bool is_closed;
} ktm_waiting_line;

/* An engine takes at most `most_taken` submissions at once. */
void ktm_line_init(ktm_waiting_line *line, int most_taken);
void ktm_line_close(ktm_waiting_line *line);
void ktm_line_destroy(ktm_waiting_line *line);

/* For owners. */
void ktm_line_join(ktm_waiting_line *line, ktm_submission *submission);
/* Whether it became idle in so many seconds. */
bool ktm_line_await(ktm_waiting_line *line, const ktm_submission *submission, double seconds);
/* Makes it idle, which takes until the end of a launch if it is running. */
void ktm_line_withdraw(ktm_waiting_line *line, ktm_submission *submission);

/* For engines. Waits, and gives the oldest submissions as a list; or NULL once the line is closed.
 * The busier the device, the more there are, and the fuller are their launches. */
ktm_submission *ktm_line_take(ktm_waiting_line *line);
void ktm_line_finish(ktm_waiting_line *line, ktm_submission *submission);

#endif
