/* ktmerge merge: joins the events, histograms and cross sections of shards. */
#include "progress.h"
#include "report.h"

ktm_status cli_merge(const cli_call *call, ktm_error *error) {
  CLI_TRY(cli_check_report(call, error));
  ktm_run_details *details;
  CLI_TRY(ktm_run_details_alloc(&details, error));
  cli_progress progress;
  ktm_monitor monitor = cli_progress_monitor(call, &progress);
  ktm_run_result result;
  ktm_status status = ktm_merge_with_details(call->settings, call->files, (size_t)call->file_count,
                                             &monitor, &result, details, error);
  cli_progress_end(&progress);
  if (status == KTM_OK) cli_report(call, &result, details);
  ktm_run_details_free(details);
  return status;
}
