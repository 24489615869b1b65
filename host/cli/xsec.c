#include "cli.h"
#include "json.h"
#include "ktmerge/cross_sections.h"
#include "warnings.h"

static void print_json(const ktm_cross_sections *result) {
  cli_json json = cli_json_begin(stdout);
  cli_json_number(&json, "alpha_s", result->alpha_s);
  cli_json_text(&json, "backend", result->backend);
  cli_json_array(&json, "cross_sections");
  for (const ktm_cross_section_row *row = result->rows; row < result->rows + result->count; row++) {
    cli_json_object(&json, NULL);
    cli_json_number(&json, "partons", row->partons);
    cli_json_number(&json, "quark_pairs", row->quark_pairs);
    cli_json_number(&json, "pb", row->cross_section.pb);
    cli_json_number(&json, "error_pb", row->cross_section.error_pb);
    cli_json_count(&json, "candidates", row->candidates);
    cli_json_count(&json, "amplitude_calls", row->amplitude_calls);
    cli_json_close(&json);
  }
  cli_json_close(&json);
  cli_end_with_warnings(&json);
}

static void print_table(const ktm_cross_sections *result) {
  printf("Tree-level cross sections at alpha_s = %.6g\n\n", result->alpha_s);
  printf("%7s %11s %14s %10s %12s %12s\n", "partons", "quark pairs", "pb", "error", "candidates",
         "amplitudes");
  for (const ktm_cross_section_row *row = result->rows; row < result->rows + result->count; row++)
    printf("%7d %11d %14.7g %10.2g %12llu %12llu\n", row->partons, row->quark_pairs,
           row->cross_section.pb, row->cross_section.error_pb, (unsigned long long)row->candidates,
           (unsigned long long)row->amplitude_calls);
}

ktm_status cli_xsec(const cli_call *call, ktm_error *error) {
  ktm_cross_sections result;
  CLI_TRY(ktm_integrate(call->settings, call->monitor, &result, error));
  (call->json ? print_json : print_table)(&result);
  return KTM_OK;
}
