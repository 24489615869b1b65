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

ktm_status cli_run(const cli_call *call, ktm_error *error) {
  CLI_TRY(cli_check_report(call, error));
  cli_progress progress;
  ktm_monitor monitor = cli_progress_monitor(call, &progress);
  ktm_ranks ranks = cli_ranks_join(&monitor);
  ktm_run_result result;
  ktm_status status =
      ktm_run(call->settings, &(ktm_run_options){.ranks = &ranks}, &monitor, &result, error);
  cli_progress_end(&progress);
  if (ranks.rank == 0) {
    if (status == KTM_OK || (status == KTM_STOPPED && result.summary.events))
      cli_report(call, &result);
    say_how_it_ended(status, &result);
  }
  cli_ranks_leave();
  /* Rank 0 alone tells how the run went, and mpirun passes its status on. */
  return ranks.rank == 0 ? status : KTM_OK;
}
