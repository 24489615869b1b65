/* Progress on stderr: a bar on a terminal, and now and then a plain line in a log. */
#ifndef KTM_HOST_CLI_PROGRESS_H
#define KTM_HOST_CLI_PROGRESS_H

#include "cli.h"

typedef struct {
  bool on_terminal, started, bar_shown;
  unsigned long long first_done;
  double started_at, next_at;
} cli_progress;

/* The call's monitor with progress added, unless the call is quiet. `progress` outlives it. */
ktm_monitor cli_progress_monitor(const cli_call *call, cli_progress *progress);
/* Removes the bar. */
void cli_progress_end(const cli_progress *progress);

#endif
