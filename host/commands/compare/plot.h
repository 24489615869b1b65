/* A histogram of several samples as inline SVG, with their ratios to the first. */
#ifndef KTM_HOST_COMMANDS_COMPARE_PLOT_H
#define KTM_HOST_COMMANDS_COMPARE_PLOT_H

#include "host/commands/compare/plan.h"

/* The samples of one plot. Curve i is a row of the comparison: first_row + i * row_step. */
typedef struct {
  const ktm_comparison_plan *plan;
  int count, first_row, row_step;
} ktm_curves;

extern const char ktm_plot_style[];

/* Nothing if the histogram is empty in every sample. */
void ktm_format_plot(const ktm_curves *curves, size_t histogram, ktm_buffer *html);
/* A short line in the style of a curve. */
void ktm_format_key(int curve, ktm_buffer *html);

#endif
