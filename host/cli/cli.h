/* What the subcommands share. The command line uses the library's public API and nothing else. */
#ifndef KTM_HOST_CLI_CLI_H
#define KTM_HOST_CLI_CLI_H

#include "ktmerge/settings.h"

#include <stdbool.h>

/* One use of a subcommand, after its card and flags have been read and checked. */
typedef struct {
  const ktm_settings *settings; /* as the user gave them: hand these to the library */
  const ktm_settings *resolved; /* with derived values, for ktm_settings_number and _text */
  const char *const *files;     /* the arguments that are neither flags nor the card */
  int file_count;
  const ktm_monitor *monitor; /* notes go to stderr; SIGINT and SIGTERM ask it to stop */
  bool json, quiet;
} cli_call;

/* Prints its results. On failure it fills `error`: main prints that and picks the exit status. */
typedef ktm_status cli_handler(const cli_call *call, ktm_error *error);

cli_handler cli_run, cli_me, cli_xsec, cli_rates, cli_compare, cli_analyse, cli_merge, cli_bench,
    cli_info, cli_hadronize;

/* Runs the Python companion. arguments[0] is the subcommand, and NULL follows the last one.
 * Returns an exit status. */
int cli_companion(int count, char **arguments);

void cli_record_error(ktm_error *error, ktm_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Records a message and yields the status. A macro, so that analysers see the value. */
#define cli_fail(error, status, ...) (cli_record_error(error, status, __VA_ARGS__), (status))

/* Returns from the calling function unless the call gives KTM_OK. */
#define CLI_TRY(call)                                                                              \
  do {                                                                                             \
    ktm_status tried = (call);                                                                     \
    if (tried != KTM_OK) return tried;                                                             \
  } while (0)

#endif
