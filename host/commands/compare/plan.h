/* The passes that a comparison needs. Making the plan refuses bad input before any work. */
#ifndef KTM_HOST_COMMANDS_COMPARE_PLAN_H
#define KTM_HOST_COMMANDS_COMPARE_PLAN_H

#include "host/commands/compare/estimate.h"
#include "host/io/output.h"
#include "host/merging/schemes/choice.h"

typedef struct {
  ktm_settings *settings; /* resolved */
  ktm_scheme_list schemes;
  /* Schemes that share a shower form a group, and its first one drives. */
  int group_count;
  int group_of[KTM_MAX_WEIGHTS], weight_of[KTM_MAX_WEIGHTS];
  int point_count;
  ktm_pass *passes; /* [point * group_count + group] */
  int y_cut_count;
  double y_cut[KTM_MAX_COMPARED_Y_CUTS];
} ktm_comparison_plan;

/* Release the plan whatever the status. */
ktm_status ktm_comparison_plan_init(const ktm_settings *settings, ktm_comparison_plan *plan,
                                    ktm_error *error);
void ktm_comparison_plan_release(ktm_comparison_plan *plan);

ktm_sample ktm_planned_sample(const ktm_comparison_plan *plan, int point, int scheme);
/* NULL if no report is wanted. */
const char *ktm_planned_report(const ktm_comparison_plan *plan);
ktm_replace ktm_planned_replace(const ktm_comparison_plan *plan);

#endif
