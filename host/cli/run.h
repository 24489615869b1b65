#ifndef KTM_HOST_CLI_RUN_H
#define KTM_HOST_CLI_RUN_H

#include "cli.h"

/* cli_run for this process alone, whatever started it. */
cli_handler cli_run_alone;

#endif
