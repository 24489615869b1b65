#include "host/hadrons/strings/z_envelope.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_rng.h>

typedef struct {
  ktm_z_shape shape;
  double mt2;
} lund_function;

/* As in the manuals, times exp(b mT^2). */
static double lund(double z, void *parameters) {
  const lund_function *f = parameters;
  return pow(z, -f->shape.c) * pow(1 - z, f->shape.a) * exp(f->shape.b * f->mt2 * (1 - 1 / z));
}

static const lund_function cases[] = {{{0.68, 0.98, 1}, 0.0183}, {{0.68, 0.98, 1}, 0.56},
                                      {{1.65, 0.98, 0.03}, 1.1}, {{0.68, 0.98, 20.3}, 28.1},
                                      {{0, 0.2, 1}, 0.02},       {{0, 2, 1}, 3},
                                      {{4, 2, -1}, 0.9},         {{2, 2, 95}, 1500}};

Test(z_envelope, draws_follow_the_function_far_from_the_defaults_too) {
  enum { BINS = 40, DRAWS = 200000 };
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  gsl_integration_cquad_workspace *workspace = gsl_integration_cquad_workspace_alloc(200);
  ktm_z_table *table = calloc(1, sizeof *table);
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    lund_function f = cases[c];
    ktm_tabulate_z(f.shape, f.mt2, table);
    /* The bins cover the peak of a heavy hadron too. */
    const double low = fmax(0, 1 - 30 / (f.shape.b * f.mt2)), step = (1 - low) / BINS;
    double seen[BINS] = {0}, expected[BINS], total = 0, inside = 0;
    for (int drawn = 0; drawn < DRAWS;) {
      const double share = gsl_rng_uniform(rng);
      const ktm_z_choice at = ktm_choose_strip(table, f.mt2, (uint32_t)gsl_rng_get(rng));
      const double z = ktm_z_in_strip(at.strip[0].left, at.strip[1].left, at.place);
      if (!ktm_z_is_certain(z, at.strip->certain, at.excess, share) &&
          !ktm_z_accepts(table, f.mt2, at.strip, z, share))
        continue;
      drawn++;
      if (z <= low || z >= 1) continue;
      seen[(int)((z - low) / step)]++;
      inside++;
    }
    for (int i = 0; i < BINS; i++) {
      gsl_integration_cquad(&(gsl_function){lund, &f}, fmax(1e-9, low + i * step),
                            fmin(1, low + (i + 1) * step), 0, 1e-8, workspace, &expected[i], NULL,
                            NULL);
      total += expected[i];
    }
    double chi_square = 0;
    int used = 0;
    for (int i = 0; i < BINS; i++) {
      const double mean = inside * expected[i] / total;
      chi_square += mean > 20 ? pow(seen[i] - mean, 2) / mean : 0;
      used += mean > 20;
    }
    cr_assert_gt(inside, 0.999 * DRAWS);
    cr_assert_gt(used, 8);
    expect_sound_chi_square(chi_square, used - 1);
  }
  free(table);
  gsl_integration_cquad_workspace_free(workspace);
  gsl_rng_free(rng);
}

Test(z_envelope, the_function_lies_between_the_two_bounds_in_every_bin) {
  ktm_z_table *table = calloc(1, sizeof *table);
  int faults = 0;
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    ktm_tabulate_z(cases[c].shape, cases[c].shape.c > 10 ? 23 : 0, table);
    for (int bin = 0; bin < KTM_Z_BINS; bin++)
      for (int i = 0;
           i < table->strip_count[bin] && (cases[c].shape.c < 10 || ktm_z_bin_edge(bin) > 23);
           i++) {
        const ktm_z_strip *strip = &table->strips[bin][i];
        lund_function f = {cases[c].shape, ktm_z_bin_edge(bin)};
        const double width = strip[1].left - (double)strip->left;
        for (int k = 0; k <= 2; k++) {
          const double z = strip->left + k * width / 2;
          const double share =
              z > 0 && z <= 1 ? lund(z, &f) * width / exp(table->log_area[bin]) : 0;
          faults += share > 1 || share < strip->certain;
        }
        faults +=
            (i == 0 && strip->left > 0) + (i == table->strip_count[bin] - 1 && strip[1].left < 1);
      }
  }
  cr_expect_eq(faults, 0);
  free(table);
}
