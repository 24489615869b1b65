#include "host/compare/plot.h"

#include "host/io/escape.h"
#include "host/settings/number.h"

#include <math.h>

/* In tenths of a pixel, so that coordinates are whole numbers in any locale. */
enum {
  WIDTH = 4200,
  HEIGHT = 4000,
  LEFT = 540,
  RIGHT = 4080,
  UPPER_TOP = 80,
  UPPER_BOTTOM = 2140,
  LOWER_TOP = 2260,
  LOWER_BOTTOM = 3680
};

const char ktm_plot_style[] =
    "svg path{fill:none;stroke-width:14}svg .bars{stroke-width:7;stroke-dasharray:none;opacity:.6}"
    "svg .grid{stroke:#e4e4e4;stroke-width:8}svg rect{fill:none;stroke:#555;stroke-width:9}"
    "svg text{font-size:125px;fill:#333;text-anchor:middle}svg .y{text-anchor:end}";

typedef struct {
  double low, high;
  bool logarithmic;
  int from, to; /* on the page */
} axis;

typedef struct {
  const ktm_curves *curves;
  size_t histogram;
  bool is_rate;
  int first_bin, end_bin;
  axis x;
  ktm_buffer *html;
} plot;

static ktm_sample sample_of(const ktm_curves *curves, int curve) {
  int row = curves->first_row + curve * curves->row_step, schemes = curves->plan->schemes.count;
  return ktm_planned_sample(curves->plan, row / schemes, row % schemes);
}

static ktm_bin first_curve_bin(const plot *p, int bin) {
  return ktm_sample_bin(sample_of(p->curves, 0), p->histogram, bin);
}

/* What lies off the axis is drawn on its edge. */
static int place(const axis *a, double value) {
  value = fmin(fmax(value, a->low), a->high);
  double share = a->logarithmic ? log(value / a->low) / log(a->high / a->low)
                                : (value - a->low) / (a->high - a->low);
  return a->from + (int)lround(share * (a->to - a->from));
}

static void put_tick(const plot *p, const axis *a, const axis *across, double value,
                     bool labelled) {
  int at = place(a, value);
  bool is_x = a == &p->x;
  ktm_buffer_printf(p->html, "<path class=\"grid\" d=\"M%d %d%c%d\"/>", is_x ? at : across->from,
                    is_x ? across->from : at, is_x ? 'V' : 'H', across->to);
  if (!labelled) return;
  ktm_buffer_printf(p->html, "<text class=\"%c\" x=\"%d\" y=\"%d\">", is_x ? 'x' : 'y',
                    is_x ? at : LEFT - 50, is_x ? LOWER_BOTTOM + 190 : at + 45);
  if (a->logarithmic)
    ktm_buffer_printf(p->html, "10<tspan dy=\"-50\" font-size=\"95\">%ld</tspan></text>",
                      lround(log10(value)));
  else
    ktm_buffer_printf(p->html, "%s</text>", ktm_number_to_text(round(value * 1e9) / 1e9 + 0).text);
}

/* At every power of ten, or at about five multiples of 1, 2 or 5 times such a power. */
static void put_ticks(const plot *p, const axis *a, const axis *across, bool labelled) {
  double low = a->logarithmic ? log10(a->low) : a->low;
  double high = a->logarithmic ? log10(a->high) : a->high;
  double step = pow(10, floor(log10((high - low) / 3)));
  double steps = (high - low) / step;
  step = a->logarithmic ? 1 : step * (steps > 15 ? 5 : (steps > 7 ? 2 : 1));
  for (long i = lround(ceil(low / step - 1e-6)); i <= lround(floor(high / step + 1e-6)); i++)
    put_tick(p, a, across, a->logarithmic ? pow(10, (double)i) : (double)i * step, labelled);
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

static void put_curve(const plot *p, const axis *y, int curve, bool as_ratio) {
  bool joined = false;
  open_path(curve, "curve", p->html);
  for (int bin = p->first_bin; bin < p->end_bin; bin++) {
    ktm_bin edges = first_curve_bin(p, bin);
    double value = point_of(p, curve, bin, as_ratio).value;
    if (!isnan(value))
      ktm_buffer_printf(p->html, "%c%d %d", joined ? 'L' : 'M',
                        place(&p->x, p->is_rate ? edges.x : edges.low), place(y, value));
    joined = !isnan(value);
    if (joined && !p->is_rate) ktm_buffer_printf(p->html, "H%d", place(&p->x, edges.high));
  }
  ktm_buffer_printf(p->html, "\"/>");
}

/* The bars of different curves stand side by side within their bin. */
static void put_ratio_errors(const plot *p, const axis *y, int curve) {
  open_path(curve, "bars", p->html);
  for (int bin = p->first_bin; bin < p->end_bin; bin++) {
    ktm_bin edges = first_curve_bin(p, bin);
    ktm_estimate ratio = point_of(p, curve, bin, true);
    int left = place(&p->x, edges.low), width = place(&p->x, edges.high) - left;
    if (!isnan(ratio.value))
      ktm_buffer_printf(p->html, "M%d %dV%d", left + width * curve / p->curves->count,
                        place(y, ratio.value - ratio.error), place(y, ratio.value + ratio.error));
  }
  ktm_buffer_printf(p->html, "\"/>");
}

static axis value_axis(const plot *p) {
  double least = INFINITY, most = 0;
  for (int curve = 0; curve < p->curves->count; curve++)
    for (int bin = p->first_bin; bin < p->end_bin; bin++) {
      double value = point_of(p, curve, bin, false).value;
      most = fmax(most, value);
      if (value > 0) least = fmin(least, value);
    }
  if (p->is_rate || most < 100 * least)
    return (axis){0, 1.08 * most, false, UPPER_BOTTOM, UPPER_TOP};
  return (axis){fmax(least / 2, 1e-6 * most), 2 * most, true, UPPER_BOTTOM, UPPER_TOP};
}

static double best_relative_error(const plot *p, int curve) {
  double best = INFINITY;
  for (int bin = p->first_bin; bin < p->end_bin; bin++) {
    ktm_estimate ratio = point_of(p, curve, bin, true);
    if (ratio.value > 0) best = fmin(best, ratio.error / ratio.value);
  }
  return best;
}

/* Wide enough for every ratio that is known to 5%, or nearly as well as the best of its curve. */
static axis ratio_axis(const plot *p) {
  double least = 0.98, most = 1.02;
  for (int curve = 1; curve < p->curves->count; curve++) {
    double known = fmax(0.05, 4 * best_relative_error(p, curve));
    for (int bin = p->first_bin; bin < p->end_bin; bin++) {
      ktm_estimate ratio = point_of(p, curve, bin, true);
      if (!(ratio.error < known * ratio.value)) continue;
      least = fmin(least, ratio.value - ratio.error);
      most = fmin(fmax(most, ratio.value + ratio.error), 2.5);
    }
  }
  double margin = 0.1 * (most - least);
  return (axis){fmax(0, least - margin), most + margin, false, LOWER_BOTTOM, LOWER_TOP};
}

static void put_panel(const plot *p, axis y, bool as_ratio) {
  put_ticks(p, &p->x, &y, as_ratio);
  put_ticks(p, &y, &p->x, true);
  for (int curve = p->curves->count - 1; curve >= 0; curve--) {
    if (as_ratio && curve > 0) put_ratio_errors(p, &y, curve);
    put_curve(p, &y, curve, as_ratio);
  }
  ktm_buffer_printf(p->html, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/>", LEFT, y.to,
                    RIGHT - LEFT, y.from - y.to);
}

void ktm_format_plot(const ktm_curves *curves, size_t histogram, ktm_buffer *html) {
  const ktm_histogram *booked = &sample_of(curves, 0).pass->histograms->booked[histogram];
  plot p = {.curves = curves,
            .histogram = histogram,
            .is_rate = booked->quantity->kind == KTM_JET_RATE,
            .end_bin = ktm_histogram_bins(booked),
            .html = html};
  while (p.first_bin < p.end_bin && !(first_curve_bin(&p, p.first_bin).value > 0))
    p.first_bin++;
  if (p.first_bin == p.end_bin) return;
  while (!(first_curve_bin(&p, p.end_bin - 1).value > 0))
    p.end_bin--;
  p.x = (axis){first_curve_bin(&p, p.first_bin).low, first_curve_bin(&p, p.end_bin - 1).high,
               booked->quantity->x.logarithmic, LEFT, RIGHT};
  ktm_buffer_printf(html, "<figure><figcaption>");
  ktm_escape_xml(html, booked->quantity->title);
  ktm_buffer_printf(html, "%s</figcaption><svg role=\"img\" viewBox=\"0 0 %d %d\">",
                    p.is_rate ? " against y<sub>cut</sub>" : "", WIDTH, HEIGHT);
  put_panel(&p, value_axis(&p), false);
  put_panel(&p, ratio_axis(&p), true);
  ktm_buffer_printf(html, "</svg></figure>\n");
}
