/* Error codes and messages. The library never prints and never exits. */
#ifndef KTMERGE_STATUS_H
#define KTMERGE_STATUS_H

#include "ktmerge/version.h"

/* The first three are also the program's exit statuses. */
typedef enum {
  KTM_OK = 0,
  KTM_FAILED = 1,     /* the work failed: memory, disk, device */
  KTM_BAD_INPUT = 2,  /* a setting, an argument or a file is wrong */
  KTM_STOPPED = 3,    /* the monitor asked to stop */
  KTM_PIPE_CLOSED = 4 /* the reader of a pipe went away */
} ktm_status;

/* The last argument of every call that can fail. It may be NULL. */
typedef struct {
  ktm_status status;
  char message[1024];
} ktm_error;

/* How a long call talks to its caller. The monitor and each of its functions may be NULL. */
typedef struct {
  void *context;
  /* One line for the user: a choice that was made, or a warning that a result may be wrong.
   * ktm_warning_text tells them apart. */
  void (*note)(void *context, const char *message);
  /* Events finished so far. Calls never overlap. */
  void (*progress)(void *context, unsigned long long done, unsigned long long total);
  /* Polled from any thread. Non-zero ends the call with KTM_STOPPED. */
  int (*should_stop)(void *context);
} ktm_monitor;

/* A warning starts with "warning: ". Gives what follows that, or NULL for any other note. */
KTM_API const char *ktm_warning_text(const char *message);

#endif
