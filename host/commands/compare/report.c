#include "host/commands/compare/report.h"

#include "host/base/escape.h"
#include "host/commands/compare/plot.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const char style[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#222;background:#fff;margin:1.5em auto;"
    "padding:0 1em;max-width:1320px}p{max-width:60em}.table{overflow-x:auto}"
    "table{border-collapse:collapse;margin:.8em 0;font-variant-numeric:tabular-nums}"
    "caption{text-align:left;font-weight:600}th,td{padding:.2em .8em;text-align:right;"
    "white-space:nowrap;border-bottom:1px solid #ddd}tr>:first-child{text-align:left}"
    "td small{display:block;color:#666}"
    ".legend{position:sticky;top:0;background:#fff;padding:.5em 0;border-bottom:1px solid #ddd}"
    ".legend span{display:inline-block;margin-right:1.2em}"
    ".plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(330px,1fr));gap:.6em}"
    "figure{margin:.5em 0 0}figcaption{text-align:center}pre{background:#f5f5f5;padding:1em;"
    "overflow-x:auto}";

/* Rows of the comparison that are set against the first of them. */
typedef struct {
  ktm_curves curves;
  bool is_scan; /* one scheme at every point, as opposed to every scheme at one point */
  const ktm_comparison *comparison;
  ktm_buffer *html;
} section;

static const ktm_comparison_row *row_of(const section *s, int curve) {
  return &s->comparison->rows[s->curves.first_row + curve * s->curves.row_step];
}

/* As %.*f, in any locale. */
static void put_fixed(ktm_buffer *html, double value, int decimals) {
  double unit = pow(10, decimals), units = round(fabs(value) * unit);
  ktm_buffer_printf(html, "%s%.0f", value < 0 ? "-" : "", floor(units / unit));
  if (decimals > 0) ktm_buffer_printf(html, ".%0*.0f", decimals, fmod(units, unit));
}

static int decimals_for(double size, int digits) {
  return (int)fmin(12, fmax(0, digits - 1 - floor(log10(size))));
}

static void put_estimate(ktm_buffer *html, ktm_estimate estimate) {
  if (!isfinite(estimate.value) || !isfinite(estimate.error)) {
    ktm_buffer_printf(html, "&ndash;");
    return;
  }
  bool is_exact = estimate.error <= 1e-7 * fabs(estimate.value);
  double error = is_exact ? 1e-4 * fabs(estimate.value) : estimate.error;
  int decimals = error > 0 ? decimals_for(error, 2) : 0;
  put_fixed(html, estimate.value, decimals);
  if (is_exact) return;
  ktm_buffer_printf(html, " &plusmn; ");
  put_fixed(html, estimate.error, decimals);
}

static void put_resolution(ktm_buffer *html, const char *subscript, double y) {
  ktm_buffer_printf(html, "y<sub>%s</sub> = ", subscript);
  int decimals = decimals_for(y, 3);
  while (decimals > 0 && fmod(round(y * pow(10, decimals)), 10) == 0)
    decimals--;
  put_fixed(html, y, decimals);
}

static void put_label(const section *s, int curve, bool of_point) {
  const ktm_comparison_row *row = row_of(s, curve);
  if (of_point) {
    put_resolution(s->html, "ini", row->y_ini);
    ktm_buffer_printf(s->html, ", N = %d", row->max_partons);
  } else {
    ktm_escape_xml(s->html, row->scheme);
  }
}

static void put_cell(const section *s, int curve, const ktm_compared *compared) {
  ktm_buffer_printf(s->html, "<td>");
  put_estimate(s->html, compared->absolute);
  if (curve > 0) {
    ktm_buffer_printf(s->html, "<small>ratio ");
    put_estimate(s->html, s->is_scan ? compared->to_first_point : compared->to_first_scheme);
    ktm_buffer_printf(s->html, "</small>");
  }
  ktm_buffer_printf(s->html, "</td>");
}

/* The cross sections if `cut` is negative, and otherwise the jet fractions at that y_cut. */
static void put_table(const section *s, int cut) {
  ktm_buffer *html = s->html;
  ktm_buffer_printf(html, "<div class=\"table\"><table><caption>%s",
                    cut < 0 ? "Cross sections" : "Durham jet fractions at ");
  if (cut >= 0) put_resolution(html, "cut", s->comparison->y_cut[cut]);
  ktm_buffer_printf(html, "</caption><tr><th></th><th>%s</th></tr>\n",
                    cut < 0 ? "pb</th><th>effective events</th><th>pass"
                            : "R2</th><th>R3</th><th>R4</th><th>R5</th><th>R6 and more");
  for (int curve = 0; curve < s->curves.count; curve++) {
    const ktm_comparison_row *row = row_of(s, curve);
    ktm_buffer_printf(html, "<tr><td>");
    put_label(s, curve, s->is_scan);
    ktm_buffer_printf(html, "</td>");
    if (cut < 0) {
      put_cell(s, curve, &row->cross_section);
      ktm_buffer_printf(html, "<td>%.0f</td><td>%d</td>", row->effective_events, row->pass);
    }
    for (int i = 0; cut >= 0 && i < KTM_COMPARED_FRACTIONS; i++)
      put_cell(s, curve, &row->fraction[cut][i]);
    ktm_buffer_printf(html, "</tr>\n");
  }
  ktm_buffer_printf(html, "</table></div>\n");
}

static const char *level_of(const ktm_comparison_plan *plan) {
  return plan->settings->hadrons.on ? "hadron" : "parton";
}

static void put_plots(const section *s, bool durham_only) {
  ktm_buffer_printf(s->html, "<div><div class=\"legend\">");
  for (int curve = 0; curve < s->curves.count; curve++) {
    ktm_buffer_printf(s->html, "<span>");
    ktm_format_key(curve, s->html);
    ktm_buffer_printf(s->html, " ");
    put_label(s, curve, s->is_scan);
    ktm_buffer_printf(s->html, "</span>");
  }
  ktm_buffer_printf(s->html, "<span>(%ss)</span></div><div class=\"plots\">\n",
                    level_of(s->curves.plan));
  const ktm_pass *pass = s->curves.plan->passes;
  for (size_t i = 0; i < ktm_pass_fraction_histogram(pass, 0); i++)
    if (!durham_only || strstr(pass->histograms->booked[i].quantity->name, "durham"))
      ktm_format_plot(&s->curves, i, s->html);
  ktm_buffer_printf(s->html, "</div></div>\n");
}

static void put_section(const section *s, bool is_first) {
  ktm_buffer_printf(s->html, "<h2>%s ", s->is_scan ? "Scan of" : "Schemes at");
  put_label(s, 0, !s->is_scan);
  ktm_buffer_printf(s->html, "</h2>\n");
  for (int cut = -1; cut < s->comparison->y_cut_count; cut++)
    put_table(s, cut);
  put_plots(s, !is_first);
}

void ktm_format_report(const ktm_comparison_plan *plan, const ktm_comparison *comparison,
                       ktm_buffer *html) {
  const int schemes = comparison->scheme_count, points = comparison->point_count;
  ktm_buffer_printf(
      html,
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
      "<meta name=\"viewport\" content=\"width=device-width\"><title>ktmerge compare</title>\n"
      "<style>%s%s</style></head><body>\n<h1>ktmerge compare</h1>\n"
      "<p>%" PRIu64 " events in each pass, at %s level. Each ratio is to the first row of its "
      "section. Rows of one pass share their events, and the errors of their ratios allow for "
      "that.</p>\n<p>In the plots, bars are statistical errors and dotted lines mark the merging "
      "scale y<sub>ini</sub>. Jet resolutions start at the shower's cut-off. An arrowhead stands "
      "for a ratio off the scale: an empty bin, or one with too few events to tell it from "
      "1.</p>\n",
      style, ktm_plot_style, comparison->events, level_of(plan));
  for (int scheme = 0; points > 1 && scheme < schemes; scheme++)
    put_section(&(section){{plan, points, scheme, schemes}, true, comparison, html}, scheme == 0);
  for (int point = 0; (schemes > 1 || points == 1) && point < points; point++)
    put_section(&(section){{plan, schemes, point * schemes, 1}, false, comparison, html},
                point == 0);
  ktm_buffer_printf(html, "<h2>Settings of pass 1</h2>\n<p>ktmerge " KTM_VERSION "</p><pre>");
  ktm_escape_xml(html, plan->passes[0].histograms->card);
  ktm_buffer_printf(html, "</pre></body></html>\n");
}
