/* One self-contained HTML page: tables and plots, with no script and nothing to fetch. */
#ifndef KTM_HOST_COMMANDS_COMPARE_REPORT_H
#define KTM_HOST_COMMANDS_COMPARE_REPORT_H

#include "host/commands/compare/plan.h"

void ktm_format_report(const ktm_comparison_plan *plan, const ktm_comparison *comparison,
                       ktm_buffer *html);

#endif
