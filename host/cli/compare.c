#include "ktmerge/compare.h"
#include "cli.h"
#include "json.h"
#include "progress.h"
#include "warnings.h"

#include <math.h>
#include <string.h>

static void put_ratios(cli_json *json, const ktm_compared *compared) {
  cli_json_number(json, "ratio", compared->to_first_scheme.value);
  cli_json_number(json, "ratio_error", compared->to_first_scheme.error);
  cli_json_number(json, "scan_ratio", compared->to_first_point.value);
  cli_json_number(json, "scan_ratio_error", compared->to_first_point.error);
}

static void put_row(cli_json *json, const ktm_comparison *comparison,
                    const ktm_comparison_row *row) {
  cli_json_object(json, NULL);
  cli_json_text(json, "scheme", row->scheme);
  cli_json_number(json, "y_ini", row->y_ini);
  cli_json_count(json, "max_partons", (uint64_t)row->max_partons);
  cli_json_count(json, "pass", (uint64_t)row->pass);
  cli_json_number(json, "effective_events", row->effective_events);
  cli_json_number(json, "cross_section_pb", row->cross_section.absolute.value);
  cli_json_number(json, "error_pb", row->cross_section.absolute.error);
  put_ratios(json, &row->cross_section);
  cli_json_array(json, "jet_fractions");
  for (int cut = 0; cut < comparison->y_cut_count; cut++)
    for (int i = 0; i < KTM_COMPARED_FRACTIONS; i++) {
      const ktm_compared *fraction = &row->fraction[cut][i];
      cli_json_object(json, NULL);
      cli_json_number(json, "y_cut", comparison->y_cut[cut]);
      cli_json_count(json, "jets", (uint64_t)i + 2);
      cli_json_number(json, "fraction", fraction->absolute.value);
      cli_json_number(json, "error", fraction->absolute.error);
      put_ratios(json, fraction);
      cli_json_close(json);
    }
  cli_json_close(json);
  cli_json_close(json);
}

static void print_json(const ktm_comparison *comparison) {
  cli_json json = cli_json_begin(stdout);
  cli_json_count(&json, "events", comparison->events);
  cli_json_count(&json, "passes", (uint64_t)comparison->pass_count);
  cli_json_array(&json, "schemes");
  for (int i = 0; i < comparison->point_count * comparison->scheme_count; i++)
    put_row(&json, comparison, &comparison->rows[i]);
  cli_json_close(&json);
  cli_end_with_warnings(&json);
}

/* 0.6512(15) is 0.6512 +- 0.0015. */
static void print_estimate(ktm_estimate estimate) {
  char text[64] = "-";
  if (estimate.error > 1e-7 * fabs(estimate.value)) {
    int decimals = (int)fmax(0, 1 - floor(log10(estimate.error)));
    snprintf(text, sizeof text, "%.*f(%.0f)", decimals, estimate.value,
             estimate.error * pow(10, decimals));
  } else if (isfinite(estimate.value)) {
    snprintf(text, sizeof text, "%g", estimate.value);
  }
  printf(" %14s", text);
}

typedef enum { VALUES, TO_FIRST_SCHEME, TO_FIRST_POINT } line_kind;

static void print_line(const ktm_comparison_row *row, int cut, line_kind kind, int width) {
  const char *const labels[] = {row->scheme, "  / first scheme", "  / first point"};
  printf("%-*s", width, labels[kind]);
  for (int i = -1; i < KTM_COMPARED_FRACTIONS - 1; i++) {
    const ktm_compared *c = i < 0 ? &row->cross_section : &row->fraction[cut][i];
    print_estimate((ktm_estimate[]){c->absolute, c->to_first_scheme, c->to_first_point}[kind]);
  }
  printf("\n");
}

static void print_table(const ktm_comparison *comparison, int point, int cut) {
  const ktm_comparison_row *rows = comparison->rows + point * comparison->scheme_count;
  int width = 16;
  for (int i = 0; i < comparison->scheme_count; i++)
    width = (int)fmax(width, (double)strlen(rows[i].scheme));
  printf("%sy_ini = %.4g, N = %d; Durham jet fractions at y_cut = %.4g\n", point || cut ? "\n" : "",
         rows->y_ini, rows->max_partons, comparison->y_cut[cut]);
  printf("%-*s %14s %14s %14s %14s %14s\n", width, "scheme", "sigma (pb)", "R2", "R3", "R4", "R5");
  for (int i = 0; i < comparison->scheme_count; i++) {
    print_line(&rows[i], cut, VALUES, width);
    if (i > 0) print_line(&rows[i], cut, TO_FIRST_SCHEME, width);
    if (point > 0) print_line(&rows[i], cut, TO_FIRST_POINT, width);
  }
}

ktm_status cli_compare(const cli_call *call, ktm_error *error) {
  ktm_comparison *comparison;
  cli_progress progress;
  const ktm_monitor monitor = cli_progress_monitor(call, &progress);
  ktm_status status = ktm_comparison_alloc(call->settings, &monitor, &comparison, error);
  cli_progress_end(&progress);
  if (status != KTM_OK) return status;
  if (call->json) print_json(comparison);
  for (int i = 0; !call->json && i < comparison->point_count * comparison->y_cut_count; i++)
    print_table(comparison, i / comparison->y_cut_count, i % comparison->y_cut_count);
  ktm_comparison_free(comparison);
  return KTM_OK;
}
