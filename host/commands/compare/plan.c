#include "host/commands/compare/plan.h"

#include "host/analysis/histogram_sink.h"
#include "host/base/number.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SCAN = 16 };

ktm_sample ktm_planned_sample(const ktm_comparison_plan *plan, int point, int scheme) {
  return (ktm_sample){&plan->passes[point * plan->group_count + plan->group_of[scheme]],
                      plan->weight_of[scheme]};
}

const char *ktm_planned_report(const ktm_comparison_plan *plan) {
  const char *path = plan->settings->weighting.report;
  return *path && strcmp(path, "none") != 0 ? path : NULL;
}

ktm_replace ktm_planned_replace(const ktm_comparison_plan *plan) {
  return plan->settings->run.force ? KTM_REPLACE_ALL : KTM_REPLACE_NOTHING;
}

static const char *usual_rivals(const ktm_settings *settings) {
#define VARIANTS "ckkw,ckkw-cmw,ckkw-ll,ckkw-uncapped,ckkw-no-sudakov,ckkw-fixed-coupling"
  if (*settings->weighting.scan_y_ini || *settings->weighting.scan_max_partons) return "ckkw";
  /* apacic's R2 turns negative where alpha_s ln^2 y_ini is about 5. */
  ktm_coupling coupling = ktm_coupling_of(&settings->process);
  double size =
      ktm_alpha_s(&coupling, settings->process.energy) * pow(log(settings->sampling.y_ini), 2);
  return ktm_energies_of(&settings->process).widened_by || size > 4 ? VARIANTS : VARIANTS ",apacic";
}

static ktm_status group_schemes(ktm_comparison_plan *plan, ktm_error *error) {
  ktm_settings *settings = plan->settings;
  if (!ktm_settings_given(settings, "scheme"))
    KTM_TRY(ktm_settings_suggest(settings, "weights", usual_rivals(settings), error));
  KTM_TRY(ktm_read_schemes(settings, &plan->schemes, error));
  int members[KTM_MAX_WEIGHTS] = {0};
  for (int i = 0; i < plan->schemes.count; i++) {
    int first = 0;
    while (!ktm_share_shower(&plan->schemes.request[first], &plan->schemes.request[i]))
      first++;
    plan->group_of[i] = first < i ? plan->group_of[first] : plan->group_count++;
    plan->weight_of[i] = members[plan->group_of[i]]++;
  }
  return KTM_OK;
}

static ktm_status name_schemes(const ktm_comparison_plan *plan, int group, ktm_settings *settings,
                               ktm_error *error) {
  char extra_weights[KTM_MAX_WEIGHTS * KTM_WEIGHT_NAME_BYTES] = "", *end = extra_weights;
  for (int i = 0; i < plan->schemes.count; i++) {
    const char *name = plan->schemes.request[i].name;
    if (plan->group_of[i] != group) continue;
    if (plan->weight_of[i] == 0)
      KTM_TRY(ktm_settings_set(settings, "scheme", name, error));
    else
      end = stpcpy(stpcpy(end, end > extra_weights ? "," : ""), name);
  }
  return ktm_settings_set(settings, "weights", extra_weights, error);
}

/* The first pass has the user's name, and pass 2 is NAME.2.yoda. */
static ktm_status name_histograms(const ktm_comparison_plan *plan, int index, ktm_error *error) {
  const char *path = plan->settings->run.histograms;
  if (!*path) return KTM_OK;
  ktm_buffer name = {0};
  if (index == 0)
    ktm_buffer_printf(&name, "%s", path);
  else
    ktm_buffer_printf(&name, "%.*s.%d.yoda", (int)(strrchr(path, '.') - path), path, index + 1);
  plan->passes[index].histogram_path = name.data;
  if (name.failed) return ktm_out_of_memory(error);
  return ktm_histogram_path_check(name.data, ktm_planned_replace(plan), error);
}

/* Passes differ in their physics. The first has the user's file, and pass 2 has NAME.2. */
static ktm_status name_warm_up(const char *path, int index, ktm_settings *pass, ktm_error *error) {
  if (!*path || index == 0) return KTM_OK;
  ktm_buffer name = {0};
  ktm_buffer_printf(&name, "%s.%d", path, index + 1);
  const ktm_status status =
      name.failed ? ktm_out_of_memory(error) : ktm_settings_set(pass, "warm-up", name.data, error);
  ktm_buffer_free(&name);
  return status;
}

/* A y_ini or a max_partons of 0 leaves that setting alone. */
static ktm_status plan_pass(ktm_comparison_plan *plan, int index, double y_ini, double max_partons,
                            ktm_error *error) {
  ktm_settings *draft;
  KTM_TRY(ktm_settings_copy(plan->settings, &draft, error));
  /* Passes must be independent, for the errors of the ratios between them. */
  draft->sampling.seed += (uint64_t)index;
  draft->weighting.scheme_stands_in &= index == 0;
  ktm_status status = name_schemes(plan, index % plan->group_count, draft, error);
  if (status == KTM_OK) status = name_warm_up(draft->sampling.warm_up, index, draft, error);
  if (status == KTM_OK && y_ini > 0)
    status = ktm_settings_set(draft, "y-ini", ktm_number_to_text(y_ini).text, error);
  if (status == KTM_OK && max_partons > 0)
    status = ktm_settings_set(draft, "max-partons", ktm_number_to_text(max_partons).text, error);
  if (status == KTM_OK)
    status = ktm_settings_resolve(draft, KTM_COMMAND_RUN, &plan->passes[index].settings, error);
  ktm_settings_free(draft);
  return status == KTM_OK ? name_histograms(plan, index, error) : status;
}

/* An empty list is one zero. */
static ktm_status read_list(const ktm_settings *settings, const char *key, int capacity,
                            double *values, int *count, ktm_error *error) {
  const char *text = ktm_settings_text(settings, key, 0);
  *count = ktm_numbers_from_text(*text ? text : "0", values, capacity);
  if (*count > 0) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s: compare takes at most %d values", key, capacity);
}

static ktm_status plan_passes(ktm_comparison_plan *plan, ktm_error *error) {
  double y_ini[MAX_SCAN], max_partons[MAX_SCAN];
  int y_count, n_count;
  KTM_TRY(read_list(plan->settings, "scan-y-ini", MAX_SCAN, y_ini, &y_count, error));
  KTM_TRY(read_list(plan->settings, "scan-max-partons", MAX_SCAN, max_partons, &n_count, error));
  plan->passes = calloc((size_t)y_count * n_count * plan->group_count, sizeof *plan->passes);
  if (!plan->passes) return ktm_out_of_memory(error);
  plan->point_count = y_count * n_count;
  for (int index = 0; index < plan->point_count * plan->group_count; index++) {
    int point = index / plan->group_count;
    KTM_TRY(plan_pass(plan, index, y_ini[point % y_count], max_partons[point / y_count], error));
  }
  return KTM_OK;
}

static ktm_status read_y_cuts(ktm_comparison_plan *plan, ktm_error *error) {
  if (!*plan->settings->weighting.y_cut)
    KTM_TRY(ktm_settings_set(plan->settings, "y-cut", "0.001,0.01", error));
  KTM_TRY(read_list(plan->settings, "y-cut", KTM_MAX_COMPARED_Y_CUTS, plan->y_cut,
                    &plan->y_cut_count, error));
  gsl_sort(plan->y_cut, 1, (size_t)plan->y_cut_count);
  for (int i = 1; i < plan->y_cut_count; i++)
    if (plan->y_cut[i] == plan->y_cut[i - 1])
      return ktm_fail(error, KTM_BAD_INPUT, "y-cut: %g is there twice", plan->y_cut[i]);
  return KTM_OK;
}

ktm_status ktm_comparison_plan_init(const ktm_settings *settings, ktm_comparison_plan *plan,
                                    ktm_error *error) {
  *plan = (ktm_comparison_plan){0};
  KTM_TRY(ktm_settings_resolve(settings, KTM_COMMAND_COMPARE, &plan->settings, error));
  KTM_TRY(read_y_cuts(plan, error));
  KTM_TRY(group_schemes(plan, error));
  KTM_TRY(plan_passes(plan, error));
  const char *report = ktm_planned_report(plan);
  if (!report) return KTM_OK;
  const char *ending = strrchr(report, '.');
  if (!ending || (strcasecmp(ending, ".html") != 0 && strcasecmp(ending, ".htm") != 0))
    return ktm_fail(error, KTM_BAD_INPUT, "report: '%s' must end in .html, or be 'none'", report);
  return ktm_output_check(report, ktm_planned_replace(plan), error);
}

void ktm_comparison_plan_release(ktm_comparison_plan *plan) {
  for (int i = 0; i < plan->point_count * plan->group_count; i++)
    ktm_pass_release(&plan->passes[i]);
  free(plan->passes);
  ktm_settings_free(plan->settings);
}
