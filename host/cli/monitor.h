/* Messages and signals. */
#ifndef KTM_HOST_CLI_MONITOR_H
#define KTM_HOST_CLI_MONITOR_H

#include "ktmerge/status.h"

#include <stdbool.h>

/* From here on SIGINT and SIGTERM end the program at once, and a closed pipe or a file-size limit
 * fails the write that meets it. */
void cli_catch_signals(void);
/* From here on they only ask the monitor to stop, unless one is repeated after a while. */
void cli_stop_gently(void);
/* The signal that asked, or 0. */
int cli_caught_signal(void);

ktm_monitor cli_monitor(bool quiet);

/* "label: text" on stderr. It replaces a progress bar on a terminal. */
void cli_print_line(const char *label, const char *text);
/* The same, with the program's name for the label. */
void cli_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
