#include "cli.h"
#include "json.h"
#include "warnings.h"

#include "ktmerge/analyse.h"

#include <inttypes.h>
#include <math.h>

static void print_json(const ktm_analysis_report *report, const char *output) {
  const ktm_summary *summary = &report->summary;
  bool stated = summary->cross_section.pb != 0;
  cli_json json = cli_json_begin(stdout);
  cli_json_count(&json, "events", summary->events);
  cli_json_number(&json, "cross_section_pb", stated ? summary->cross_section.pb : NAN);
  cli_json_number(&json, "error_pb", stated ? summary->cross_section.error_pb : NAN);
  cli_json_number(&json, "particles_per_event", summary->particles_per_event);
  cli_json_count(&json, "incomplete_files", (uint64_t)report->incomplete_files);
  cli_json_text(&json, "histograms", output);
  cli_end_with_warnings(&json);
}

static void print_table(const ktm_summary *summary, const char *output) {
  printf("events              %" PRIu64 "\n", summary->events);
  printf("particles an event  %.2f\n", summary->particles_per_event);
  printf("weights             %d\n", summary->weight_count);
  if (summary->cross_section.pb != 0)
    printf("cross section       %.6g +- %.2g pb\n", summary->cross_section.pb,
           summary->cross_section.error_pb);
  printf("histograms          %s\n", output);
}

ktm_status cli_analyse(const cli_call *call, ktm_error *error) {
  const char *output = ktm_settings_text(call->resolved, "histograms", 0);
  if (!output || !*output) output = "histograms.yoda";
  ktm_analysis_report report;
  ktm_status status = ktm_analyse_files(call->files, call->file_count, output,
                                        ktm_settings_number(call->resolved, "force") != 0,
                                        call->monitor, &report, error);
  if (status != KTM_OK && report.incomplete_files == 0) return status;
  if (call->json)
    print_json(&report, output);
  else
    print_table(&report.summary, output);
  return status;
}
