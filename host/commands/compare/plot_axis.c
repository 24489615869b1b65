#include "host/commands/compare/plot_axis.h"

#include "host/base/escape.h"
#include "host/base/number.h"

#include <math.h>
#include <string.h>

static bool is_horizontal(const ktm_axis *axis) {
  return axis->from < axis->to;
}

int ktm_axis_place(const ktm_axis *axis, double value) {
  const double low = axis->low, high = axis->high;
  value = fmin(fmax(value, low), high);
  double share =
      axis->logarithmic ? log(value / low) / log(high / low) : (value - low) / (high - low);
  return axis->from + (int)lround(share * (axis->to - axis->from));
}

/* Gives the length of the command that the text starts with, or 0. */
static size_t put_command(const char *tex, ktm_buffer *svg) {
  static const char *const commands[][2] = {
      {"$", ""},          {"\\,", " "},           {"\\cos", "cos "},      {"\\ln", "ln"},
      {"\\chi", "&chi;"}, {"\\alpha", "&alpha;"}, {"\\sigma", "&sigma;"}, {"\\theta", "&theta;"},
      {"\\Phi", "&Phi;"}};
  for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
    const size_t length = strlen(commands[i][0]);
    if (strncmp(tex, commands[i][0], length) != 0) continue;
    ktm_buffer_printf(svg, "%s", commands[i][1]);
    return length;
  }
  return 0;
}

void ktm_format_tex(const char *tex, ktm_buffer *svg) {
  int shift = 0;
  for (size_t length; *tex; tex += length) {
    if ((length = put_command(tex, svg))) continue;
    length = 1;
    if ((*tex == '_' || *tex == '^') && tex[1] == '{' && !shift) {
      shift = *tex == '_' ? 35 : -50;
      ktm_buffer_printf(svg, "<tspan dy=\"%d\" font-size=\"95\">", shift);
      length = 2;
    } else if (*tex == '}' && shift) {
      /* A shift needs a character to act on: this one has no width. */
      ktm_buffer_printf(svg, "</tspan><tspan dy=\"%d\">&#8203;</tspan>", -shift);
      shift = 0;
    } else {
      ktm_escape_xml(svg, (const char[]){*tex, '\0'});
    }
  }
  if (shift) ktm_buffer_printf(svg, "</tspan>");
}

typedef enum { NO_NUMBER, DECIMAL, POWER_OF_TEN } number_style;

static void put_tick(const ktm_axis *axis, const ktm_axis *across, double value, number_style style,
                     ktm_buffer *svg) {
  if (value < axis->low - 1e-9 * fabs(value) || value > axis->high + 1e-9 * fabs(value)) return;
  const int at = ktm_axis_place(axis, value);
  const bool is_x = is_horizontal(axis);
  ktm_buffer_printf(svg, "<path class=\"grid\" d=\"M%d %d%c%d\"/>", is_x ? at : across->from,
                    is_x ? across->from : at, is_x ? 'V' : 'H', across->to);
  if (style == NO_NUMBER) return;
  ktm_buffer_printf(svg, "<text class=\"%c\" x=\"%d\" y=\"%d\">", is_x ? 'x' : 'y',
                    is_x ? at : across->from - 50, is_x ? across->from + 190 : at + 45);
  if (style == POWER_OF_TEN)
    ktm_buffer_printf(svg, "10<tspan dy=\"-50\" font-size=\"95\">%ld</tspan></text>",
                      lround(log10(value)));
  else
    ktm_buffer_printf(svg, "%s</text>", ktm_number_to_text(round(value * 1e9) / 1e9 + 0).text);
}

/* At the powers of ten, and on a short axis also at 2 and 5 times them. */
static void put_logarithmic_ticks(const ktm_axis *axis, const ktm_axis *across, bool numbered,
                                  ktm_buffer *svg) {
  const bool is_short = axis->high < (is_horizontal(axis) ? 30 : 100) * axis->low;
  const number_style style = !numbered ? NO_NUMBER : (is_short ? DECIMAL : POWER_OF_TEN);
  for (long power = lround(floor(log10(axis->low))); power <= lround(log10(axis->high)); power++)
    for (int i = 0; i < (is_short ? 3 : 1); i++)
      put_tick(axis, across, (1 + i * i) * pow(10, (double)power), style, svg);
}

/* At about five multiples of 1, 2 or 5 times a power of ten. */
static void put_linear_ticks(const ktm_axis *axis, const ktm_axis *across, bool numbered,
                             ktm_buffer *svg) {
  double step = pow(10, floor(log10((axis->high - axis->low) / 3)));
  const double steps = (axis->high - axis->low) / step;
  step *= steps > 15 ? 5 : (steps > 7 ? 2 : 1);
  for (long i = lround(axis->low / step); i <= lround(axis->high / step); i++)
    put_tick(axis, across, (double)i * step, numbered ? DECIMAL : NO_NUMBER, svg);
}

void ktm_format_axis(const ktm_axis *axis, const ktm_axis *across, const char *title,
                     ktm_buffer *svg) {
  (axis->logarithmic ? put_logarithmic_ticks : put_linear_ticks)(axis, across, title != NULL, svg);
  if (!title) return;
  const int middle = (axis->from + axis->to) / 2;
  if (is_horizontal(axis))
    ktm_buffer_printf(svg, "<text x=\"%d\" y=\"%d\">", middle, across->from + 380);
  else
    ktm_buffer_printf(svg, "<text transform=\"translate(%d %d)rotate(-90)\">", across->from - 520,
                      middle);
  ktm_format_tex(title, svg);
  ktm_buffer_printf(svg, "</text>");
}
