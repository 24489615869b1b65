#include "host/analysis/quantities.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* clang-format off */
#define LINEAR(bins, first, last) {(bins) + 1, first, last, false}
#define LOGARITHMIC(bins, first, last) {(bins) + 1, first, last, true}
#define AT(member) (int)offsetof(ktm_observables, member)
#define SHAPE(member, title, symbol, bins, also_charged) \
  {#member, title, symbol, "", KTM_OF_EVENT, AT(member), 0, also_charged, true, bins}
#define FLAT(member, title, symbol, bins, also_charged) \
  {#member, title, symbol, "", KTM_OF_EVENT, AT(member), 0, also_charged, false, bins}
#define RESOLUTION(name, title, jets, member, also_charged) \
  {name "_y" #jets, title " y" #jets, "y_{" #jets "}", "", KTM_OF_EVENT, AT(member), 0, \
   also_charged, true, LOGARITHMIC(56, -6, -0.4)}
#define RATE(name, title, algorithm, jets) \
  {name, title, "y_{cut}", "", KTM_JET_RATE, algorithm, jets, false, false, LOGARITHMIC(45, -5, -0.5)}
#define PARTICLE(name, title, symbol, unit, source, is_steep, bins) \
  {name, title, symbol, unit, KTM_OF_PARTICLE, source, 0, true, is_steep, bins}

static const ktm_quantity quantities[] = {
  RESOLUTION("durham", "Durham", 23, durham_y[0], true),
  RESOLUTION("durham", "Durham", 34, durham_y[1], true),
  RESOLUTION("durham", "Durham", 45, durham_y[2], true),
  RESOLUTION("durham", "Durham", 56, durham_y[3], false),
  RATE("durham_r2", "Durham 2-jet rate", KTM_DURHAM, 2),
  RATE("durham_r3", "Durham 3-jet rate", KTM_DURHAM, 3),
  RATE("durham_r4", "Durham 4-jet rate", KTM_DURHAM, 4),
  RATE("durham_r5", "Durham 5-jet rate", KTM_DURHAM, 5),
  RATE("durham_r6", "Durham rate of 6 or more jets", KTM_DURHAM, 6),
  RESOLUTION("cambridge", "Cambridge", 23, cambridge_y[0], false),
  RESOLUTION("cambridge", "Cambridge", 34, cambridge_y[1], false),
  RESOLUTION("cambridge", "Cambridge", 45, cambridge_y[2], false),
  RESOLUTION("cambridge", "Cambridge", 56, cambridge_y[3], false),
  RATE("cambridge_r2", "Cambridge 2-jet rate", KTM_CAMBRIDGE, 2),
  RATE("cambridge_r3", "Cambridge 3-jet rate", KTM_CAMBRIDGE, 3),
  RATE("cambridge_r4", "Cambridge 4-jet rate", KTM_CAMBRIDGE, 4),
  RATE("cambridge_r5", "Cambridge 5-jet rate", KTM_CAMBRIDGE, 5),
  RATE("cambridge_r6", "Cambridge rate of 6 or more jets", KTM_CAMBRIDGE, 6),
  SHAPE(one_minus_thrust, "1 - thrust", "1-T", LINEAR(50, 0, 0.5), true),
  SHAPE(major, "Thrust major", "M", LINEAR(70, 0, 0.7), true),
  SHAPE(minor, "Thrust minor", "m", LINEAR(50, 0, 0.5), true),
  SHAPE(oblateness, "Oblateness", "O", LINEAR(30, 0, 0.6), true),
  SHAPE(c_parameter, "C parameter", "C", LINEAR(50, 0, 1), true),
  SHAPE(d_parameter, "D parameter", "D", LINEAR(125, 0, 1), true),
  SHAPE(heavy_jet_mass, "Heavy jet mass", "M_{h}^{2}/E^{2}", LINEAR(40, 0, 0.4), true),
  SHAPE(light_jet_mass, "Light jet mass", "M_{l}^{2}/E^{2}", LINEAR(40, 0, 0.2), false),
  SHAPE(jet_mass_difference, "Difference of jet masses", "M_{d}^{2}/E^{2}", LINEAR(40, 0, 0.4),
        false),
  SHAPE(wide_broadening, "Wide jet broadening", "B_{W}", LINEAR(35, 0, 0.35), true),
  SHAPE(narrow_broadening, "Narrow jet broadening", "B_{N}", LINEAR(40, 0, 0.2), false),
  SHAPE(total_broadening, "Total jet broadening", "B_{T}", LINEAR(40, 0, 0.4), true),
  SHAPE(broadening_difference, "Difference of jet broadenings", "B_{D}", LINEAR(35, 0, 0.35), false),
  FLAT(bengtsson_zerwas, "Bengtsson-Zerwas angle", "|\\cos\\chi_{BZ}|", LINEAR(20, 0, 1), false),
  FLAT(korner_schierholz_willrodt, "Korner-Schierholz-Willrodt angle", "\\cos\\Phi_{KSW}",
       LINEAR(20, -1, 1), false),
  FLAT(nachtmann_reiter, "Nachtmann-Reiter angle", "|\\cos\\theta_{NR}|", LINEAR(20, 0, 1), false),
  FLAT(alpha34, "Angle of the two softest of four jets", "\\cos\\alpha_{34}", LINEAR(20, -1, 1),
       false),
  FLAT(multiplicity, "Number of particles", "n", LINEAR(75, -0.5, 149.5), true),
  PARTICLE("x_p", "Scaled momentum", "x_{p}", "", KTM_X_P, true, LINEAR(100, 0, 1)),
  PARTICLE("log_inverse_x_p", "Logarithmic scaled momentum", "\\ln(1/x_{p})", "",
           KTM_LOG_INVERSE_X_P, false, LINEAR(40, 0, 8)),
  PARTICLE("pt_in", "pT in the event plane", "p_{T,in}", " [GeV]", KTM_PT_IN, true,
           LINEAR(125, 0, 25)),
  PARTICLE("pt_out", "pT out of the plane", "p_{T,out}", " [GeV]", KTM_PT_OUT, true,
           LINEAR(80, 0, 8)),
};
/* clang-format on */

const ktm_quantity *ktm_quantity_at(int index) {
  return index < (int)(sizeof quantities / sizeof *quantities) ? &quantities[index] : NULL;
}

const ktm_quantity *ktm_quantity_named(const char *name) {
  const ktm_quantity *quantity;
  for (int i = 0; (quantity = ktm_quantity_at(i)); i++)
    if (strcmp(quantity->name, name) == 0) break;
  return quantity;
}

void ktm_standard_x(const ktm_quantity *quantity, double *x) {
  int bins = quantity->x.count - 1;
  for (int i = 0; i <= bins; i++) {
    /* Rounding to decimals gives the same edges with any compiler and any maths library. */
    double value = (quantity->x.first * (bins - i) + quantity->x.last * i) / bins;
    double digits = quantity->x.logarithmic ? round(pow(10, 9 - floor(value + 1e-6))) : 1e9;
    x[i] = round((quantity->x.logarithmic ? pow(10, value) : value) * digits) / digits;
  }
}

ktm_axis_titles ktm_axis_titles_of(const ktm_quantity *quantity) {
  ktm_axis_titles titles;
  snprintf(titles.x, sizeof titles.x, "$%s$%s", quantity->symbol, quantity->unit);
  const bool is_compound = strpbrk(quantity->symbol, "-/") && *quantity->symbol != '\\';
  if (quantity->kind == KTM_JET_RATE)
    snprintf(titles.y, sizeof titles.y, "$R_{%d%s}$, share of events", quantity->jets,
             quantity->jets == 6 ? "+" : "");
  else
    snprintf(titles.y, sizeof titles.y, "$(1/\\sigma)\\,d\\sigma/d%s%s%s$%s",
             is_compound ? "(" : "", quantity->symbol, is_compound ? ")" : "",
             *quantity->unit ? " [1/GeV]" : "");
  return titles;
}
