#include "report.h"

#include "json.h"
#include "warnings.h"

#include <inttypes.h>
#include <string.h>

static bool events_go_to_stdout(const cli_call *call) {
  const char *path;
  for (int i = 0; (path = ktm_settings_text(call->resolved, "output", i)); i++)
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) return true;
  return false;
}

ktm_status cli_check_report(const cli_call *call, ktm_error *error) {
  if (!call->json || !events_go_to_stdout(call)) return KTM_OK;
  return cli_fail(error, KTM_BAD_INPUT, "--json and '-o -' both need stdout; give one of them");
}

static double ratio(double part, double whole) {
  return whole > 0 ? part / whole : 0;
}

static double events_per_second(const ktm_run_result *result) {
  return ratio((double)(result->summary.events - result->events_resumed),
               result->generation_seconds);
}

static void json_cross_section(cli_json *json, const char *key, ktm_cross_section cross_section) {
  cli_json_number(json, key, cross_section.pb);
  cli_json_number(json, "error_pb", cross_section.error_pb);
}

static void json_multiplicities(cli_json *json, const ktm_summary *summary) {
  cli_json_array(json, "by_partons");
  for (int i = 0; i < summary->multiplicity_count; i++) {
    const ktm_multiplicity_summary *row = &summary->by_partons[i];
    cli_json_object(json, NULL);
    cli_json_count(json, "partons", (uint64_t)row->partons);
    json_cross_section(json, "pb", row->cross_section);
    cli_json_count(json, "events", row->events);
    cli_json_count(json, "candidates", row->candidates);
    cli_json_count(json, "passed_cut", row->passed_cut);
    cli_json_count(json, "amplitude_calls", row->amplitude_calls);
    cli_json_count(json, "accepted", row->accepted);
    cli_json_number(json, "overweight_share", row->overweight_share);
    cli_json_close(json);
  }
  cli_json_close(json);
}

static void json_weights(cli_json *json, const ktm_run_result *result) {
  cli_json_array(json, "by_weight");
  for (int i = 0; i < result->summary.weight_count; i++) {
    cli_json_object(json, NULL);
    cli_json_text(json, "name", result->weight_names[i]);
    json_cross_section(json, "pb", result->summary.by_weight[i].cross_section);
    cli_json_number(json, "effective_events", result->summary.by_weight[i].effective_events);
    cli_json_close(json);
  }
  cli_json_close(json);
}

static void json_work(cli_json *json, const ktm_run_result *result) {
  cli_json_text(json, "backend", *result->backend ? result->backend : "none");
  cli_json_count(json, "threads", (uint64_t)result->threads);
  cli_json_count(json, "events_resumed", result->events_resumed);
  cli_json_number(json, "events_per_second", events_per_second(result));
  cli_json_object(json, "seconds");
  cli_json_number(json, "warm_up", result->warm_up_seconds);
  cli_json_number(json, "generation", result->generation_seconds);
  cli_json_number(json, "ordered_append", result->append_seconds);
  cli_json_close(json);
}

static void json_details(cli_json *json, const ktm_run_details *details) {
  cli_json_array(json, "versions");
  const char *version;
  uint64_t first, events;
  for (size_t i = 0; (version = ktm_run_details_version(details, i, &first, &events)); i++) {
    cli_json_object(json, NULL);
    cli_json_text(json, "version", version);
    cli_json_count(json, "first_event", first);
    cli_json_count(json, "events", events);
    cli_json_close(json);
  }
  cli_json_close(json);
  const char *command = ktm_run_details_remainder(details);
  if (command) cli_json_text(json, "remainder_command", command);
}

static void print_json(const ktm_run_result *result, const ktm_run_details *details) {
  const ktm_summary *summary = &result->summary;
  cli_json json = cli_json_begin(stdout);
  cli_json_count(&json, "events", summary->events);
  cli_json_count(&json, "events_wanted", result->events_wanted);
  cli_json_count(&json, "first_event", result->first_event);
  json_cross_section(&json, "cross_section_pb", summary->cross_section);
  cli_json_number(&json, "normalisation_pb", result->normalisation.pb);
  cli_json_number(&json, "normalisation_error_pb", result->normalisation.error_pb);
  cli_json_number(&json, "mean_weight_error_pb",
                  ktm_mean_weight_error(summary, result->normalisation));
  cli_json_number(&json, "overweight_share", summary->overweight_share);
  cli_json_number(&json, "particles_per_event", summary->particles_per_event);
  if (result->threads) json_work(&json, result);
  json_multiplicities(&json, summary);
  json_weights(&json, result);
  json_details(&json, details);
  cli_end_with_warnings(&json);
}

static void print_row(FILE *out, const char *name, const ktm_multiplicity_summary *row) {
  fprintf(out, "%7s %13.6g %10.3g %12" PRIu64 " %13" PRIu64 " %9.3g%% %12.3g%% %9.2g%%\n", name,
          row->cross_section.pb, row->cross_section.error_pb, row->events, row->candidates,
          100 * ratio((double)row->accepted, (double)row->candidates),
          100 * ratio((double)row->accepted, (double)row->amplitude_calls),
          100 * row->overweight_share);
}

static void print_multiplicities(FILE *out, const ktm_summary *summary) {
  fprintf(out, "%7s %13s %10s %12s %13s %10s %13s %10s\n", "partons", "sigma (pb)", "error",
          "events", "candidates", "efficiency", "per amplitude", "overweight");
  ktm_multiplicity_summary all = {.cross_section = summary->cross_section,
                                  .events = summary->events,
                                  .overweight_share = summary->overweight_share};
  for (int i = 0; i < summary->multiplicity_count; i++) {
    const ktm_multiplicity_summary *row = &summary->by_partons[i];
    char name[16];
    snprintf(name, sizeof name, "%d", row->partons);
    print_row(out, name, row);
    all.candidates += row->candidates;
    all.amplitude_calls += row->amplitude_calls;
    all.accepted += row->accepted;
  }
  print_row(out, "all", &all);
}

static void print_weights(FILE *out, const ktm_run_result *result) {
  int width = (int)strlen("weight");
  for (int i = 0; i < result->summary.weight_count; i++)
    if ((int)strlen(result->weight_names[i]) > width) width = (int)strlen(result->weight_names[i]);
  fprintf(out, "\n%-*s %13s %10s %17s\n", width, "weight", "sigma (pb)", "error",
          "effective events");
  for (int i = 0; i < result->summary.weight_count; i++) {
    const ktm_weight_summary *row = &result->summary.by_weight[i];
    fprintf(out, "%-*s %13.6g %10.3g %17.0f\n", width, result->weight_names[i],
            row->cross_section.pb, row->cross_section.error_pb, row->effective_events);
  }
}

static void print_tables(FILE *out, const ktm_run_result *result) {
  const ktm_summary *summary = &result->summary;
  print_multiplicities(out, summary);
  if (summary->weight_count > 1) print_weights(out, result);
  fprintf(out, "\n%" PRIu64 " events of %.2f particles each; cross section %.6g +- %.3g pb\n",
          summary->events, summary->particles_per_event, summary->cross_section.pb,
          summary->cross_section.error_pb);
  if (result->generation_seconds > 0)
    fprintf(out, "warm-up %.2f s, generation %.2f s: %.0f events/s (%s, %d thread%s)\n",
            result->warm_up_seconds, result->generation_seconds, events_per_second(result),
            result->backend, result->threads, result->threads == 1 ? "" : "s");
}

void cli_report(const cli_call *call, const ktm_run_result *result,
                const ktm_run_details *details) {
  if (call->json)
    print_json(result, details);
  else if (!events_go_to_stdout(call))
    print_tables(stdout, result);
  else if (!call->quiet)
    print_tables(stderr, result);
}
