#include "host/hadrons/particles.h"

#include <math.h>
#include <stdlib.h>

const ktm_species_row ktm_species_table[KTM_SPECIES_COUNT] = {
    {.antiparticle = KTM_NO_SPECIES},
#define PARTICLE(code, name, charge, ...)                                                          \
  {__VA_ARGS__, code, KTM_ANTISPECIES(code), charge},                                              \
      {__VA_ARGS__, -(code), KTM_SPECIES(code), -(charge)},
#define SELF_CONJUGATE(code, name, charge, ...) {__VA_ARGS__, code, KTM_SPECIES(code), charge},
#include "host/hadrons/particle_rows.h"
};

ktm_species ktm_species_of(int32_t id) {
  switch (id) {
#define SELF_CONJUGATE(code, ...)                                                                  \
  case code:                                                                                       \
    return KTM_SPECIES(code);
#define PARTICLE(code, ...)                                                                        \
  case code:                                                                                       \
    return KTM_SPECIES(code);                                                                      \
  case -(code):                                                                                    \
    return KTM_ANTISPECIES(code);
#include "host/hadrons/particle_rows.h"
  default:
    return KTM_NO_SPECIES;
  }
}

typedef struct {
  int32_t code;
  double own, constituent;
} parton_masses;

static parton_masses masses_of_parton(int32_t id) {
  static const parton_masses partons[] = {
#define PARTON(...) {__VA_ARGS__},
#include "host/hadrons/particle_rows.h"
  };
  for (size_t i = 0; i < sizeof partons / sizeof *partons; i++)
    if (partons[i].code == llabs(id)) return partons[i];
  return (parton_masses){0, 0, 0};
}

double ktm_parton_mass(int32_t id) {
  return masses_of_parton(id).own;
}

double ktm_constituent_mass(int32_t id) {
  return masses_of_parton(id).constituent;
}

/* A relativistic Breit-Wigner shape whose width grows with the velocity above the threshold, over
 * one of fixed width. The cap stands for form factors (Pythia's manual, "Particle Data", mode 4).
 */
static double running_width_ratio(const ktm_species_row *row, double m2) {
  const double greatest_ratio = 2.5;
  const double pole = row->mass * row->mass, threshold = row->threshold * row->threshold;
  if (m2 <= threshold) return 0;
  const double fixed = row->mass * row->width, distance2 = (m2 - pole) * (m2 - pole);
  const double running = row->width * sqrt(m2 * (m2 - threshold) / (pole - threshold));
  const double ratio =
      running * (distance2 + fixed * fixed) / (fixed * (distance2 + running * running));
  return ratio < greatest_ratio ? ratio : greatest_ratio;
}

/* The shape of fixed width is flat in the angle of m^2 = mass^2 + mass width tan(angle). */
static void tabulate_shape(const ktm_species_row *row, ktm_mass_bin *bins) {
  enum { STEPS = 256, NODES = 2 * KTM_MASS_BINS };
  const double pole = row->mass * row->mass, scale = row->mass * row->width;
  const double least = fmax(row->min_mass, row->threshold);
  const double first = atan((least * least - pole) / scale);
  const double step = (atan((row->max_mass * row->max_mass - pole) / scale) - first) / STEPS;
  const double step_tangent = tan(step);
  double below[STEPS + 1] = {0}, tangent = tan(first + step / 2);
  for (int i = 0; i < STEPS; i++) {
    below[i + 1] = below[i] + running_width_ratio(row, pole + scale * tangent);
    tangent = (tangent + step_tangent) / (1 - tangent * step_tangent);
  }
  double shift[NODES + 1];
  for (int node = 0, i = 0; node <= NODES; node++) {
    const double wanted = below[STEPS] * node / NODES;
    while (i < STEPS - 1 && below[i + 1] < wanted)
      i++;
    const double steps = i + (wanted - below[i]) / (below[i + 1] - below[i]);
    shift[node] = sqrt(pole + scale * tan(first + step * steps)) - row->mass;
  }
  for (const double *at = shift; at < shift + NODES; at += 2) {
    const double span = at[2] - at[0];
    *bins++ = (ktm_mass_bin){(float)at[0], (float)span, (float)(span / (at[1] - at[0]) - 2)};
  }
}

ktm_mass_shapes *ktm_mass_shapes_alloc(void) {
  size_t count = 1;
  for (int s = 0; s < KTM_SPECIES_COUNT; s++)
    if (ktm_species_table[s].width > 0 && ktm_species_table[s].id > 0) count += KTM_MASS_BINS;
  ktm_mass_shapes *shapes = calloc(1, sizeof *shapes + count * sizeof(ktm_mass_bin));
  if (!shapes) return NULL;
  uint32_t used = 1;
  for (int s = 0; s < KTM_SPECIES_COUNT; s++) {
    const ktm_species_row *row = &ktm_species_table[s];
    shapes->of[s].mass = row->mass;
    if (row->id < 0) {
      shapes->of[s] = shapes->of[row->antiparticle];
    } else if (row->width > 0) {
      shapes->of[s].first_bin = used;
      shapes->of[s].bin_mask = KTM_MASS_BINS - 1;
      tabulate_shape(row, &shapes->bins[used]);
      used += KTM_MASS_BINS;
    }
  }
  return shapes;
}

uint32_t ktm_mass_bins_below(const ktm_mass_shapes *shapes, ktm_species species, double mass) {
  const ktm_mass_bin *bins = &shapes->bins[shapes->of[species].first_bin];
  const float shift = (float)(mass - shapes->of[species].mass);
  uint32_t last = 0;
  for (uint32_t step = KTM_MASS_BINS / 2; step > 0; step /= 2)
    last += bins[(last + step) & shapes->of[species].bin_mask].low < shift ? step : 0;
  return bins[0].low < shift ? last + 1 : 0;
}
