#include "host/commands/compare/plot.h"

#include "host/base/escape.h"
#include "host/commands/compare/plot_axis.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
  WIDTH = 4300,
  LEFT = 680,
  RIGHT = 4180,
  UPPER_TOP = 200,
  UPPER_BOTTOM = 2300,
  LOWER_TOP = 2420,
  LOWER_BOTTOM = 3920,
  BELOW = 460
};

const char ktm_plot_style[] =
    "svg path{fill:none;stroke-width:14}svg .bars{stroke-width:7;stroke-dasharray:none;opacity:.6}"
    "svg .beyond{stroke-dasharray:none}svg .y-ini{stroke-width:10;stroke-dasharray:12 30}"
    "svg .grid{stroke:#e4e4e4;stroke-width:8}svg rect{fill:none;stroke:#555;stroke-width:9}"
    "svg text{font-size:135px;fill:#333;text-anchor:middle}svg .y{text-anchor:end}";

typedef struct {
  const ktm_curves *curves;
  size_t histogram;
  bool is_rate, is_against_y; /* the latter: its x is a jet resolution */
  int first_bin, end_bin;
  ktm_axis x;
  ktm_buffer *html;
} plot;

static ktm_sample sample_of(const ktm_curves *curves, int curve) {
  int row = curves->first_row + curve * curves->row_step, schemes = curves->plan->schemes.count;
  return ktm_planned_sample(curves->plan, row / schemes, row % schemes);
}

static ktm_bin first_curve_bin(const plot *p, int bin) {
  return ktm_sample_bin(sample_of(p->curves, 0), p->histogram, bin);
}

static ktm_estimate point_of(const plot *p, int curve, int bin, bool as_ratio) {
  ktm_sample sample = sample_of(p->curves, curve);
  if (as_ratio) return ktm_bin_ratio(sample, sample_of(p->curves, 0), p->histogram, bin);
  ktm_bin b = ktm_sample_bin(sample, p->histogram, bin);
  return (ktm_estimate){b.value, b.error};
}

/* Nine colours, solid first and then dashed. */
static void open_path(int curve, const char *kind, ktm_buffer *html) {
  static const char *const colours[] = {"000",    "d55e00", "0072b2", "009e73", "cc79a7",
                                        "e69f00", "56b4e9", "7b3294", "8c8c00"};
  static const char *const dashes[] = {"none", "70 40", "20 30", "90 30 20 30"};
  const int count = sizeof colours / sizeof *colours;
  ktm_buffer_printf(html, "<path class=\"%s\" stroke=\"#%s\" stroke-dasharray=\"%s\" d=\"", kind,
                    colours[curve % count], dashes[curve / count % 4]);
}

void ktm_format_key(int curve, ktm_buffer *html) {
  ktm_buffer_printf(html, "<svg width=\"26\" height=\"10\" viewBox=\"0 0 130 50\">");
  open_path(curve, "curve", html);
  ktm_buffer_printf(html, "M0 25H130\"/></svg>");
}

static bool is_on(const ktm_axis *axis, double value) {
  return value >= axis->low && value <= axis->high;
}

/* A ratio off its axis breaks the line. An empty bin takes a distribution down to the frame. */
static void put_curve(const plot *p, const ktm_axis *y, int curve, bool as_ratio) {
  bool joined = false;
  open_path(curve, "curve", p->html);
  for (int bin = p->first_bin; bin < p->end_bin; bin++) {
    const ktm_bin edges = first_curve_bin(p, bin);
    const double value = point_of(p, curve, bin, as_ratio).value;
    const bool is_drawn = !as_ratio || is_on(y, value);
    if (is_drawn)
      ktm_buffer_printf(p->html, "%c%d %d", joined ? 'L' : 'M',
                        ktm_axis_place(&p->x, p->is_rate ? edges.x : edges.low),
                        ktm_axis_place(y, value));
    joined = is_drawn;
    if (joined && !p->is_rate) ktm_buffer_printf(p->html, "H%d", ktm_axis_place(&p->x, edges.high));
  }
  ktm_buffer_printf(p->html, "\"/>");
}

/* The marks of different curves stand side by side within their bin. */
static int place_in_bin(const plot *p, int curve, int bin) {
  const ktm_bin edges = first_curve_bin(p, bin);
  const int left = ktm_axis_place(&p->x, edges.low), count = p->curves->count;
  return left + (ktm_axis_place(&p->x, edges.high) - left) * (curve + 1) / (count + 1);
}

static void put_errors(const plot *p, const ktm_axis *y, int curve, bool as_ratio) {
  open_path(curve, "bars", p->html);
  for (int bin = p->first_bin; bin < p->end_bin; bin++) {
    const ktm_estimate point = point_of(p, curve, bin, as_ratio);
    if (is_on(y, point.value))
      ktm_buffer_printf(p->html, "M%d %dV%d", place_in_bin(p, curve, bin),
                        ktm_axis_place(y, point.value - point.error),
                        ktm_axis_place(y, point.value + point.error));
  }
  ktm_buffer_printf(p->html, "\"/>");
}

static void put_arrowheads(const plot *p, const ktm_axis *y, int curve) {
  open_path(curve, "beyond", p->html);
  for (int bin = p->first_bin; bin < p->end_bin; bin++) {
    const double ratio = point_of(p, curve, bin, true).value;
    if (isnan(ratio) || is_on(y, ratio)) continue;
    const int outwards = ratio > y->high ? -55 : 55;
    ktm_buffer_printf(p->html, "M%d %dl25 %d 25 %d", place_in_bin(p, curve, bin) - 25,
                      ktm_axis_place(y, ratio) - outwards * 4 / 3, outwards, -outwards);
  }
  ktm_buffer_printf(p->html, "\"/>");
}

/* Each merging scale once, in the colour of the first curve that has it. A name is left out where
 * it would run into another. */
static void put_merging_scales(const plot *p, const ktm_axis *y, bool named) {
  for (int curve = 0; curve < p->curves->count; curve++) {
    const double y_ini = sample_of(p->curves, curve).pass->settings->sampling.y_ini;
    const int at = ktm_axis_place(&p->x, y_ini);
    int nearest = WIDTH;
    for (int earlier = 0; earlier < curve; earlier++) {
      const double other = sample_of(p->curves, earlier).pass->settings->sampling.y_ini;
      nearest = (int)fmin(nearest, fabs((double)ktm_axis_place(&p->x, other) - at));
    }
    if (nearest == 0 || !is_on(&p->x, y_ini)) continue;
    open_path(curve, "y-ini", p->html);
    ktm_buffer_printf(p->html, "M%d %dV%d\"/>", at, y->from, y->to);
    if (!named || nearest < 220) continue;
    ktm_buffer_printf(p->html, "<text x=\"%d\" y=\"%d\">", at, y->to - 70);
    ktm_format_tex("y_{ini}", p->html);
    ktm_buffer_printf(p->html, "</text>");
  }
}

static ktm_axis value_axis(const plot *p) {
  double lowest = 0, least_positive = INFINITY, most = 0;
  for (int curve = 0; curve < p->curves->count; curve++)
    for (int bin = p->first_bin; bin < p->end_bin; bin++) {
      double value = point_of(p, curve, bin, false).value;
      lowest = fmin(lowest, value);
      most = fmax(most, value);
      if (value > 0) least_positive = fmin(least_positive, value);
    }
  if (p->is_rate || most < 100 * least_positive || lowest < -0.01 * most)
    return (ktm_axis){1.08 * lowest, 1.08 * most, false, UPPER_BOTTOM, UPPER_TOP};
  return (ktm_axis){least_positive / 2, 2 * most, true, UPPER_BOTTOM, UPPER_TOP};
}

static double best_relative_error(const plot *p, int curve) {
  double best = INFINITY;
  for (int bin = p->first_bin; bin < p->end_bin; bin++) {
    ktm_estimate ratio = point_of(p, curve, bin, true);
    if (ratio.value > 0) best = fmin(best, ratio.error / ratio.value);
  }
  return best;
}

/* Wide enough for every ratio that is known to 10%, or nearly as well as the best of its curve, or
 * that is three errors from 1. What is left beyond it is noise, or an empty bin. */
static ktm_axis ratio_axis(const plot *p) {
  double least = 0.98, most = 1.02;
  for (int curve = 1; curve < p->curves->count; curve++) {
    double known = fmax(0.1, 4 * best_relative_error(p, curve));
    for (int bin = p->first_bin; bin < p->end_bin; bin++) {
      const ktm_estimate ratio = point_of(p, curve, bin, true);
      const double relative = ratio.error / ratio.value;
      if (!(ratio.value > 0 && relative < fmax(known, fabs(log(ratio.value)) / 3))) continue;
      least = fmin(least, ratio.value / (1 + relative));
      most = fmax(most, ratio.value + ratio.error);
    }
  }
  if (most > 6 * least) return (ktm_axis){least / 1.2, most * 1.2, true, LOWER_BOTTOM, LOWER_TOP};
  double margin = 0.1 * (most - least);
  return (ktm_axis){least - margin, most + margin, false, LOWER_BOTTOM, LOWER_TOP};
}

static void put_panel(const plot *p, ktm_axis y, const char *x_title, const char *y_title,
                      bool as_ratio) {
  ktm_format_axis(&p->x, &y, x_title, p->html);
  ktm_format_axis(&y, &p->x, y_title, p->html);
  if (p->is_against_y) put_merging_scales(p, &y, !as_ratio);
  for (int curve = p->curves->count - 1; curve >= 0; curve--) {
    if (as_ratio ? curve > 0 : p->curves->count == 1) put_errors(p, &y, curve, as_ratio);
    if (as_ratio) put_arrowheads(p, &y, curve);
    put_curve(p, &y, curve, as_ratio);
  }
  ktm_buffer_printf(p->html, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/>", LEFT, y.to,
                    RIGHT - LEFT, y.from - y.to);
}

/* No partons are made below the shower's cut-off, so no jets are worth showing there. */
static bool is_worth_showing(const plot *p, int bin) {
  const ktm_settings *settings = sample_of(p->curves, 0).pass->settings;
  const double cutoff = settings->shower.cutoff / settings->process.energy;
  if (p->is_against_y && first_curve_bin(p, bin).x < cutoff * cutoff) return false;
  for (int curve = 0; curve < p->curves->count; curve++)
    if (point_of(p, curve, bin, false).value > 0) return true;
  return false;
}

void ktm_format_plot(const ktm_curves *curves, size_t histogram, ktm_buffer *html) {
  const ktm_histogram *booked = &sample_of(curves, 0).pass->histograms->booked[histogram];
  const ktm_quantity *quantity = booked->quantity;
  plot p = {.curves = curves,
            .histogram = histogram,
            .is_rate = quantity->kind == KTM_JET_RATE,
            .is_against_y = strncmp(quantity->symbol, "y_", 2) == 0,
            .end_bin = ktm_histogram_bins(booked),
            .html = html};
  while (p.first_bin < p.end_bin && !is_worth_showing(&p, p.first_bin))
    p.first_bin++;
  if (p.first_bin == p.end_bin) return;
  while (!is_worth_showing(&p, p.end_bin - 1))
    p.end_bin--;
  p.x = (ktm_axis){first_curve_bin(&p, p.first_bin).low, first_curve_bin(&p, p.end_bin - 1).high,
                   quantity->x.logarithmic, LEFT, RIGHT};
  const bool has_ratios = curves->count > 1;
  const ktm_axis_titles titles = ktm_axis_titles_of(quantity);
  ktm_buffer_printf(html, "<figure><figcaption>");
  ktm_escape_xml(html, quantity->title);
  ktm_buffer_printf(html, "%s</figcaption><svg role=\"img\" viewBox=\"0 0 %d %d\">",
                    booked->charged ? " (charged)" : "", WIDTH,
                    (has_ratios ? LOWER_BOTTOM : UPPER_BOTTOM) + BELOW);
  put_panel(&p, value_axis(&p), has_ratios ? NULL : titles.x, titles.y, false);
  if (has_ratios) put_panel(&p, ratio_axis(&p), titles.x, "ratio to black curve", true);
  ktm_buffer_printf(html, "</svg></figure>\n");
}
