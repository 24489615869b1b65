/* ktmerge hadronize: strings and decays for a file of partons. */
#include "monitor.h"
#include "progress.h"
#include "report.h"
#include "warnings.h"

#include "ktmerge/hadronize.h"

#include <inttypes.h>

/* No event is left out, so "failed" is always 0. Scripts read it. */
static void print_json(const ktm_summary *summary) {
  cli_json json = cli_json_begin(stdout);
  cli_json_count(&json, "events", summary->events);
  cli_json_count(&json, "failed", 0);
  cli_json_number(&json, "cross_section_pb", summary->cross_section.pb);
  cli_json_number(&json, "error_pb", summary->cross_section.error_pb);
  cli_json_number(&json, "particles_per_event", summary->particles_per_event);
  cli_end_with_warnings(&json);
}

ktm_status cli_hadronize(const cli_call *call, ktm_error *error) {
  CLI_TRY(cli_check_report(call, error));
  cli_progress progress;
  const ktm_monitor monitor = cli_progress_monitor(call, &progress);
  ktm_summary summary;
  const ktm_status status =
      ktm_hadronize_file(call->settings, call->files[0], &monitor, &summary, error);
  cli_progress_end(&progress);
  if (status != KTM_OK && status != KTM_STOPPED) return status;
  if (!call->quiet || status == KTM_STOPPED)
    cli_say("%s %" PRIu64 " event%s", status == KTM_OK ? "hadronized" : "stopped after",
            summary.events, summary.events == 1 ? "" : "s");
  if (call->json) print_json(&summary);
  return status;
}
