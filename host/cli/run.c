/* ktmerge run: merged, showered, unweighted events. */
#include "monitor.h"
#include "progress.h"
#include "ranks.h"
#include "report.h"

#include <inttypes.h>

static void say_how_it_ended(ktm_status status, const ktm_run_result *result) {
  const char *advice = result->resumable ? "; the same command with --resume goes on" : "";
  if (status == KTM_STOPPED && result->summary.events == 0)
    cli_say("stopped before making events%s", advice);
  else if (status == KTM_STOPPED || (status == KTM_FAILED && result->summary.events))
    cli_say("%s after %" PRIu64 " events%s", status == KTM_STOPPED ? "stopped" : "failed",
            result->summary.events, advice);
}

static ktm_status run_as(const ktm_ranks *ranks, const cli_call *call, ktm_error *error) {
  CLI_TRY(cli_check_report(call, error));
  ktm_run_details *details;
  CLI_TRY(ktm_run_details_alloc(&details, error));
  cli_progress progress;
  ktm_monitor monitor = cli_progress_monitor(call, &progress);
  ktm_run_result result;
  ktm_status status = ktm_run_with_details(call->settings, &(ktm_run_options){.ranks = ranks},
                                           &monitor, &result, details, error);
  cli_progress_end(&progress);
  /* Rank 0 alone tells how the run went, and mpirun passes its status on. */
  if (ranks->rank == 0) {
    if (status == KTM_OK || (status == KTM_STOPPED && result.summary.events) ||
        ktm_run_details_remainder(details))
      cli_report(call, &result, details);
    say_how_it_ended(status, &result);
  }
  ktm_run_details_free(details);
  return ranks->rank == 0 ? status : KTM_OK;
}

ktm_status cli_run(const cli_call *call, ktm_error *error) {
  ktm_ranks ranks;
  ktm_status status = cli_ranks_join(call, &ranks, error);
  if (status == KTM_OK) status = run_as(&ranks, call, error);
  cli_ranks_leave();
  return status;
}
