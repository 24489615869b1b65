#include "host/analysis/quantities.h"

#include <math.h>
#include <string.h>

/* clang-format off */
#define LINEAR(bins, first, last) {(bins) + 1, first, last, false}
#define LOGARITHMIC(bins, first, last) {(bins) + 1, first, last, true}
#define AT(member) (int)offsetof(ktm_observables, member)
#define SHAPE(member, title, bins, also_charged) \
  {#member, title, KTM_OF_EVENT, AT(member), 0, also_charged, bins}
#define RESOLUTION(name, title, member, also_charged) \
  {name, title, KTM_OF_EVENT, AT(member), 0, also_charged, LOGARITHMIC(56, -6, -0.4)}
#define RATE(name, title, algorithm, jets) \
  {name, title, KTM_JET_RATE, algorithm, jets, false, LOGARITHMIC(45, -5, -0.5)}
#define PARTICLE(name, title, source, bins) {name, title, KTM_OF_PARTICLE, source, 0, true, bins}

static const ktm_quantity quantities[] = {
  RESOLUTION("durham_y23", "Durham y23", durham_y[0], true),
  RESOLUTION("durham_y34", "Durham y34", durham_y[1], true),
  RESOLUTION("durham_y45", "Durham y45", durham_y[2], true),
  RESOLUTION("durham_y56", "Durham y56", durham_y[3], false),
  RATE("durham_r2", "Durham 2-jet rate", KTM_DURHAM, 2),
  RATE("durham_r3", "Durham 3-jet rate", KTM_DURHAM, 3),
  RATE("durham_r4", "Durham 4-jet rate", KTM_DURHAM, 4),
  RATE("durham_r5", "Durham 5-jet rate", KTM_DURHAM, 5),
  RATE("durham_r6", "Durham rate of 6 or more jets", KTM_DURHAM, 6),
  RESOLUTION("cambridge_y23", "Cambridge y23", cambridge_y[0], false),
  RESOLUTION("cambridge_y34", "Cambridge y34", cambridge_y[1], false),
  RESOLUTION("cambridge_y45", "Cambridge y45", cambridge_y[2], false),
  RESOLUTION("cambridge_y56", "Cambridge y56", cambridge_y[3], false),
  RATE("cambridge_r2", "Cambridge 2-jet rate", KTM_CAMBRIDGE, 2),
  RATE("cambridge_r3", "Cambridge 3-jet rate", KTM_CAMBRIDGE, 3),
  RATE("cambridge_r4", "Cambridge 4-jet rate", KTM_CAMBRIDGE, 4),
  RATE("cambridge_r5", "Cambridge 5-jet rate", KTM_CAMBRIDGE, 5),
  RATE("cambridge_r6", "Cambridge rate of 6 or more jets", KTM_CAMBRIDGE, 6),
  SHAPE(one_minus_thrust, "1 - thrust", LINEAR(50, 0, 0.5), true),
  SHAPE(major, "Thrust major", LINEAR(70, 0, 0.7), true),
  SHAPE(minor, "Thrust minor", LINEAR(50, 0, 0.5), true),
  SHAPE(oblateness, "Oblateness", LINEAR(30, 0, 0.6), true),
  SHAPE(c_parameter, "C parameter", LINEAR(50, 0, 1), true),
  SHAPE(d_parameter, "D parameter", LINEAR(125, 0, 1), true),
  SHAPE(heavy_jet_mass, "Heavy jet mass, M^2/E^2", LINEAR(40, 0, 0.4), true),
  SHAPE(light_jet_mass, "Light jet mass, M^2/E^2", LINEAR(40, 0, 0.2), false),
  SHAPE(jet_mass_difference, "Difference of jet masses", LINEAR(40, 0, 0.4), false),
  SHAPE(wide_broadening, "Wide jet broadening", LINEAR(35, 0, 0.35), true),
  SHAPE(narrow_broadening, "Narrow jet broadening", LINEAR(40, 0, 0.2), false),
  SHAPE(total_broadening, "Total jet broadening", LINEAR(40, 0, 0.4), true),
  SHAPE(broadening_difference, "Difference of jet broadenings", LINEAR(35, 0, 0.35), false),
  SHAPE(bengtsson_zerwas, "Bengtsson-Zerwas |cos|", LINEAR(20, 0, 1), false),
  SHAPE(korner_schierholz_willrodt, "Korner-Schierholz-Willrodt cos", LINEAR(20, -1, 1), false),
  SHAPE(nachtmann_reiter, "Nachtmann-Reiter |cos|", LINEAR(20, 0, 1), false),
  SHAPE(alpha34, "cos of the two softest of four jets", LINEAR(20, -1, 1), false),
  SHAPE(multiplicity, "Number of particles", LINEAR(75, -0.5, 149.5), true),
  PARTICLE("x_p", "Scaled momentum", KTM_X_P, LINEAR(100, 0, 1)),
  PARTICLE("log_inverse_x_p", "ln(1/x_p)", KTM_LOG_INVERSE_X_P, LINEAR(40, 0, 8)),
  PARTICLE("pt_in", "pT in the event plane", KTM_PT_IN, LINEAR(125, 0, 25)),
  PARTICLE("pt_out", "pT out of the plane", KTM_PT_OUT, LINEAR(80, 0, 8)),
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
