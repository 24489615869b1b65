#include "host/commands/compare/report.h"

#include <stdio.h>
#include <stdlib.h>

/* Passes a pass's messages on, and counts its progress as a part of all passes. */
typedef struct {
  const ktm_monitor *monitor;
  int pass, passes;
} relay;

static void relay_note(void *context, const char *message) {
  ktm_note(((const relay *)context)->monitor, "%s", message);
}

static void relay_progress(void *context, unsigned long long done, unsigned long long total) {
  const relay *r = context;
  if (r->monitor && r->monitor->progress)
    r->monitor->progress(r->monitor->context, r->pass * total + done, r->passes * total);
}

static int relay_should_stop(void *context) {
  return ktm_should_stop(((const relay *)context)->monitor);
}

static ktm_status run_passes(ktm_comparison_plan *plan, const ktm_monitor *monitor,
                             ktm_error *error) {
  const int count = plan->point_count * plan->group_count;
  for (int i = 0; i < count; i++) {
    const ktm_settings *settings = plan->passes[i].settings;
    if (count > 1)
      ktm_note(monitor, "pass %d of %d: %s drives, y_ini = %.4g, N = %d", i + 1, count,
               settings->weighting.scheme, settings->sampling.y_ini,
               settings->sampling.max_partons);
    const ktm_monitor relayed = {&(relay){monitor, i, count}, relay_note, relay_progress,
                                 relay_should_stop};
    KTM_TRY(ktm_pass_run(&plan->passes[i], plan->y_cut, plan->y_cut_count, &relayed, error));
  }
  return KTM_OK;
}

static void fill_row(const ktm_comparison_plan *plan, int point, int scheme,
                     ktm_comparison_row *row) {
  const ktm_sample sample = ktm_planned_sample(plan, point, scheme);
  const ktm_sample first_scheme = ktm_planned_sample(plan, point, 0);
  const ktm_sample first_point = ktm_planned_sample(plan, 0, scheme);
  snprintf(row->scheme, sizeof row->scheme, "%s", plan->schemes.request[scheme].name);
  row->y_ini = sample.pass->settings->sampling.y_ini;
  row->max_partons = sample.pass->settings->sampling.max_partons;
  row->pass = (int)(sample.pass - plan->passes) + 1;
  row->effective_events = sample.pass->summary.by_weight[sample.weight].effective_events;
  row->cross_section = (ktm_compared){ktm_sample_cross_section(sample),
                                      ktm_cross_section_ratio(sample, first_scheme),
                                      ktm_cross_section_ratio(sample, first_point)};
  for (int cut = 0; cut < plan->y_cut_count; cut++)
    for (int i = 0; i < KTM_COMPARED_FRACTIONS; i++) {
      size_t histogram = ktm_pass_fraction_histogram(sample.pass, i);
      ktm_bin bin = ktm_sample_bin(sample, histogram, cut);
      row->fraction[cut][i] = (ktm_compared){{bin.value, bin.error},
                                             ktm_bin_ratio(sample, first_scheme, histogram, cut),
                                             ktm_bin_ratio(sample, first_point, histogram, cut)};
    }
}

static ktm_status tabulate(const ktm_comparison_plan *plan, ktm_comparison *comparison,
                           ktm_error *error) {
  const int schemes = plan->schemes.count, rows = plan->point_count * schemes;
  *comparison = (ktm_comparison){.events = plan->passes[0].summary.events,
                                 .pass_count = plan->point_count * plan->group_count,
                                 .point_count = plan->point_count,
                                 .scheme_count = schemes,
                                 .y_cut_count = plan->y_cut_count,
                                 .rows = calloc((size_t)rows, sizeof *comparison->rows)};
  if (!comparison->rows) return ktm_out_of_memory(error);
  for (int cut = 0; cut < plan->y_cut_count; cut++)
    comparison->y_cut[cut] = plan->y_cut[cut];
  for (int i = 0; i < rows; i++)
    fill_row(plan, i / schemes, i % schemes, &comparison->rows[i]);
  return KTM_OK;
}

static ktm_status write_report(const ktm_comparison_plan *plan, const ktm_comparison *comparison,
                               const ktm_monitor *monitor, ktm_error *error) {
  const char *path = ktm_planned_report(plan);
  if (!path) return KTM_OK;
  ktm_buffer html = {0};
  ktm_format_report(plan, comparison, &html);
  ktm_status status =
      html.failed ? ktm_out_of_memory(error)
                  : ktm_output_whole(path, ktm_planned_replace(plan), html.data, html.size, error);
  ktm_buffer_free(&html);
  if (status == KTM_OK) ktm_note(monitor, "the report is in %s", path);
  return status;
}

ktm_status ktm_comparison_alloc(const ktm_settings *settings, const ktm_monitor *monitor,
                                ktm_comparison **comparison, ktm_error *error) {
  ktm_comparison *made = *comparison = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  ktm_comparison_plan plan;
  ktm_status status = ktm_comparison_plan_init(settings, &plan, error);
  if (status == KTM_OK) status = run_passes(&plan, monitor, error);
  if (status == KTM_OK) status = tabulate(&plan, made, error);
  if (status == KTM_OK) status = write_report(&plan, made, monitor, error);
  ktm_comparison_plan_release(&plan);
  if (status == KTM_OK) return KTM_OK;
  ktm_comparison_free(made);
  *comparison = NULL;
  return status;
}

void ktm_comparison_free(ktm_comparison *comparison) {
  if (comparison) free(comparison->rows);
  free(comparison);
}
