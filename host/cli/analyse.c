#include "cli.h"
#include "json.h"
#include "warnings.h"

#include "ktmerge/analyse.h"

#include <inttypes.h>
#include <math.h>

static void json_weights(cli_json *json, const ktm_analysed_weights *weights, bool stated) {
  cli_json_array(json, "by_weight");
  for (size_t i = 0; i < weights->count; i++) {
    const ktm_weight_summary *row = &weights->by_weight[i];
    cli_json_object(json, NULL);
    cli_json_text(json, "name", weights->names[i]);
    cli_json_number(json, "pb", stated ? row->cross_section.pb : NAN);
    cli_json_number(json, "error_pb", stated ? row->cross_section.error_pb : NAN);
    cli_json_number(json, "effective_events", row->effective_events);
    cli_json_close(json);
  }
  cli_json_close(json);
}

static void print_json(const ktm_analysis_report *report, const ktm_analysed_weights *weights,
                       const char *output) {
  const ktm_summary *summary = &report->summary;
  bool stated = summary->cross_section.pb != 0;
  cli_json json = cli_json_begin(stdout);
  cli_json_count(&json, "events", summary->events);
  cli_json_number(&json, "cross_section_pb", stated ? summary->cross_section.pb : NAN);
  cli_json_number(&json, "error_pb", stated ? summary->cross_section.error_pb : NAN);
  cli_json_number(&json, "particles_per_event", summary->particles_per_event);
  cli_json_count(&json, "incomplete_files", (uint64_t)report->incomplete_files);
  cli_json_text(&json, "histograms", output);
  json_weights(&json, weights, stated);
  cli_end_with_warnings(&json);
}

static void print_table(const ktm_summary *summary, size_t weights, const char *output) {
  printf("events              %" PRIu64 "\n", summary->events);
  printf("particles an event  %.2f\n", summary->particles_per_event);
  printf("weights             %zu\n", weights);
  if (summary->cross_section.pb != 0)
    printf("cross section       %.6g +- %.2g pb\n", summary->cross_section.pb,
           summary->cross_section.error_pb);
  printf("histograms          %s\n", output);
}

ktm_status cli_analyse(const cli_call *call, ktm_error *error) {
  const char *output = ktm_settings_text(call->resolved, "histograms", 0);
  if (!output || !*output) output = "histograms.yoda";
  ktm_analysis_report report;
  ktm_analysed_weights *weights;
  ktm_status status = ktm_analyse_files_all(call->files, call->file_count, output,
                                            ktm_settings_number(call->resolved, "force") != 0,
                                            call->monitor, &report, &weights, error);
  if (!weights) return status;
  if (call->json)
    print_json(&report, weights, output);
  else
    print_table(&report.summary, weights->count, output);
  ktm_analysed_weights_free(weights);
  return status;
}
