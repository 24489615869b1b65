/* Starting the Python companion. */
#ifndef KTM_HOST_CLI_COMPANION_H
#define KTM_HOST_CLI_COMPANION_H

#include "cli.h"

/* `run --hadronize`: the run writes to a pipe, and `hadronize` makes its outputs from that. */
ktm_status cli_run_hadronized(const cli_call *call, ktm_error *error);

#endif
