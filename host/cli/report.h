/* The summary of a run or a merge, as tables or as JSON. */
#ifndef KTM_HOST_CLI_REPORT_H
#define KTM_HOST_CLI_REPORT_H

#include "cli.h"
#include "ktmerge/run.h"

/* Before any work: refuses JSON and events that would both go to stdout. */
ktm_status cli_check_report(const cli_call *call, ktm_error *error);
/* To stdout, or to stderr if the events go there. */
void cli_report(const cli_call *call, const ktm_run_result *result, const ktm_run_details *details);

#endif
