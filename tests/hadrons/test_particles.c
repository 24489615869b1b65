/* The particle table, its masses and its channels. */
#include "host/hadrons/decays/channels.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

Test(particles, codes_and_antiparticles_lead_back) {
  for (int s = 1; s < KTM_SPECIES_COUNT; s++) {
    const ktm_species_row *row = &ktm_species_table[s],
                          *anti = &ktm_species_table[row->antiparticle];
    cr_expect_eq(ktm_species_of(row->id), s);
    cr_expect_eq(ktm_species_of(-row->id), anti == row ? KTM_NO_SPECIES : row->antiparticle);
    cr_expect(anti->antiparticle == s && anti->mass == row->mass && anti->charge == -row->charge);
  }
  const int32_t strangers[] = {0, 1, 21, 23, 2101, 1000022, INT32_MIN, INT32_MAX};
  for (size_t i = 0; i < sizeof strangers / sizeof *strangers; i++)
    cr_expect_eq(ktm_species_of(strangers[i]), KTM_NO_SPECIES);
}

Test(particles, partons_have_two_masses) {
  cr_expect_eq(ktm_parton_mass(-4), 1.5);
  cr_expect_eq(ktm_constituent_mass(-4), 1.6);
  cr_expect_eq(ktm_constituent_mass(3201), ktm_constituent_mass(3) + ktm_constituent_mass(2));
  cr_expect_eq(ktm_parton_mass(211), 0);
}

static double mass_density(const ktm_species_row *row, double m) {
  if (m <= row->threshold) return 0;
  const double threshold2 = pow(row->threshold, 2),
               distance2 = pow(m * m - row->mass * row->mass, 2);
  const double fixed = row->mass * row->width;
  const double running =
      m * row->width * sqrt((m * m - threshold2) / (row->mass * row->mass - threshold2));
  return m *
         fmin(running / (distance2 + running * running), 2.5 * fixed / (distance2 + fixed * fixed));
}

Test(particles, masses_follow_their_line_shape) {
  enum { STEPS = 4000, WORDS = 1000 };
  ktm_mass_shapes *shapes = ktm_mass_shapes_alloc();
  for (int s = 0; s < KTM_SPECIES_COUNT; s++) {
    const ktm_species_row *row = &ktm_species_table[s];
    if (row->width == 0) {
      cr_expect_eq(ktm_draw_mass(shapes, s, 0x9E3779B9U * s), row->mass);
      continue;
    }
    const double step = (row->max_mass - row->min_mass) / STEPS;
    double below[STEPS + 1] = {0}, worst = 0;
    for (int i = 0; i < STEPS; i++)
      below[i + 1] = below[i] + mass_density(row, row->min_mass + (i + 0.5) * step);
    for (uint32_t k = 0; k <= WORDS; k++) {
      const uint32_t word = k * (UINT32_MAX / WORDS);
      const double mass = ktm_draw_mass(shapes, s, word), place = (mass - row->min_mass) / step;
      if (place < -0.01 || place > STEPS + 0.01)
        cr_assert_fail("%d has the mass %g", row->id, mass);
      const int i = (int)fmin(place, STEPS - 1);
      const double share = (below[i] + (place - i) * (below[i + 1] - below[i])) / below[STEPS];
      worst = fmax(worst, fabs(share - word * 0x1p-32));
      if (k % 100 == 37)
        cr_expect_eq(ktm_mass_bins_below(shapes, s, mass), 1 + (word >> (32 - KTM_MASS_BIN_BITS)));
    }
    cr_expect_lt(worst, 1e-3, "%d is off by %g", row->id, worst);
  }
  free(shapes);
}

Test(particles, channels_are_drawn_with_their_branching_ratios) {
  static const double ratios[] = {
#define DECAY(ratio, ...) ratio,
#include "host/hadrons/particle_rows.h"
  };
  enum { WORDS = 1 << 20 };
  static ktm_decay_table table;
  static double drawn[KTM_DECAY_CHANNEL_COUNT];
  cr_assert(ktm_decay_table_fill(&table));
  const ktm_species tried[] = {KTM_SPECIES(111), KTM_ANTISPECIES(15), KTM_SPECIES(421),
                               KTM_SPECIES(511)};
  for (size_t i = 0; i < sizeof tried / sizeof *tried; i++) {
    /* Evenly spaced words: each of a channel's entries in the table is off by one at most. */
    for (uint32_t k = 0; k < WORDS; k++)
      drawn[ktm_draw_channel(&table, tried[i], k << 12) - table.channels] += 1.0 / WORDS;
    const int first = table.of[tried[i]].first;
    for (int c = first; c < first + table.of[tried[i]].count; c++)
      cr_expect_float_eq(drawn[c], ratios[c], 3.0 / WORDS + 1e-3 * ratios[c]);
  }
  const ktm_species listed[] = {KTM_ANTISPECIES(211), KTM_SPECIES(321)};
  cr_expect(ktm_lists_products(&table, KTM_ANTISPECIES(421), listed, 2));
  cr_expect_not(ktm_lists_products(&table, KTM_SPECIES(411), listed, 2));
}
