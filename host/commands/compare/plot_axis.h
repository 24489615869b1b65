/* The axes of an SVG plot. Places are in tenths of a pixel, so whole numbers in any locale. */
#ifndef KTM_HOST_COMMANDS_COMPARE_PLOT_AXIS_H
#define KTM_HOST_COMMANDS_COMPARE_PLOT_AXIS_H

#include "host/base/buffer.h"

/* A horizontal axis runs to larger places, and a vertical one to smaller. */
typedef struct {
  double low, high;
  bool logarithmic;
  int from, to;
} ktm_axis;

/* What lies off the axis is placed on its edge. */
int ktm_axis_place(const ktm_axis *axis, double value);

/* Grid lines that span the axis `across`. With a title, in the TeX of ktm_axis_titles, also the
 * numbers. */
void ktm_format_axis(const ktm_axis *axis, const ktm_axis *across, const char *title,
                     ktm_buffer *svg);

/* The content of a text element. */
void ktm_format_tex(const char *tex, ktm_buffer *svg);

#endif
