/* Against Comix. The files in tests/data say how their numbers were made. */
#include "host/base/isa.h"
#include "host/process/ee/point.h"
#include "tests/process/points.h"

#include <gsl/gsl_randist.h>
#include <stdio.h>

#define DATA KTM_SOURCE_DIR "/tests/data/"
#define TOLERANCE 1e-9

enum { MOST_POINTS = 140, SHUFFLES = 3 };

typedef struct {
  size_t count;
  point point[MOST_POINTS];
  double value[MOST_POINTS];
} reference;

static void read_reference(const char *path, size_t expected, reference *r) {
  FILE *file = fopen(path, "r");
  cr_assert(file, "%s", path);
  r->count = 0;
  for (char line[2048]; r->count < MOST_POINTS && fgets(line, sizeof line, file);) {
    if (line[0] == '#') continue;
    point x = {0};
    char *at = line;
    for (; at[1] != '='; x.partons++) {
      x.id[x.partons] = (int32_t)strtol(at, &at, 10);
      x.p[x.partons].e = strtod(at, &at);
      x.p[x.partons].px = strtod(at, &at);
      x.p[x.partons].py = strtod(at, &at);
      x.p[x.partons].pz = strtod(at, &at);
    }
    r->point[r->count] = x;
    r->value[r->count++] = strtod(at + 2, NULL);
  }
  fclose(file);
  cr_assert(r->count == expected);
}

/* One call for all points of a multiplicity, so that the lanes mix flavours and energies. */
static void expect_shuffled_batch(ktm_amplitudes *amplitudes, const reference *r, int partons,
                                  gsl_rng *rng) {
  static int32_t ids[SHUFFLES * MOST_POINTS * KTM_MAX_PARTONS];
  static ktm_momentum momenta[COUNT(ids)];
  double expected[SHUFFLES * MOST_POINTS], values[COUNT(expected)];
  size_t count = 0;
  for (size_t i = 0; i < SHUFFLES * r->count; i++) {
    const point *x = &r->point[i / SHUFFLES];
    if (x->partons != partons) continue;
    int order[KTM_MAX_PARTONS] = {0, 1, 2, 3, 4, 5, 6, 7};
    if (i % SHUFFLES) gsl_ran_shuffle(rng, order, partons, sizeof *order);
    for (int slot = 0; slot < partons; slot++) {
      ids[count * partons + slot] = x->id[order[slot]];
      momenta[count * partons + slot] = x->p[order[slot]];
    }
    expected[count++] = r->value[i / SHUFFLES];
  }
  cr_assert(count > 0);
  cr_assert(!ktm_amplitudes_evaluate(amplitudes, partons, count, ids, momenta, values, NULL));
  for (size_t k = 0; k < count; k++)
    expect_close(values[k], expected[k], TOLERANCE);
}

static void expect_file_on_each_isa(const char *path, size_t points, const char *flags) {
  static reference r;
  read_reference(path, points, &r);
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  for (ktm_isa isa = KTM_ISA_SCALAR; isa < KTM_ISA_COUNT; isa++) {
    if (!ktm_isa_available(isa)) continue;
    char all_flags[128];
    snprintf(all_flags, sizeof all_flags, "--isa %s %s", ktm_isa_name(isa), flags);
    ktm_amplitudes *amplitudes = amplitudes_with(all_flags);
    for (int partons = 2; partons <= 6; partons++)
      expect_shuffled_batch(amplitudes, &r, partons, rng);
    ktm_amplitudes_free(amplitudes);
  }
  gsl_rng_free(rng);
}

Test(reference, two_to_six_partons_in_any_order) {
  expect_file_on_each_isa(DATA "me-points.txt", 140, "");
}

Test(reference, massive_quarks_in_any_order) {
  expect_file_on_each_isa(DATA "me-points-massive.txt", 32, "--massive-quarks b,c");
}

/* These plans take a while, so each is made once and given to every instruction set. */
Test(reference, seven_and_eight_partons) {
  static reference r;
  read_reference(DATA "me-points-high.txt", 13, &r);
  ktm_electroweak ew = electroweak_with("");
  const ktm_ee_parameters massless = {.header.bytes = sizeof massless};
  for (size_t k = 0; k < r.count; k++) {
    point x = r.point[k];
    ktm_point_layout layout;
    cr_assert(!ktm_ee_points.lay_out(&massless.header, x.partons, x.id, &layout, NULL));
    for (int slot = 0; slot < x.partons; slot++) {
      x.id[slot] = r.point[k].id[layout.order[slot]];
      x.p[slot] = r.point[k].p[layout.order[slot]];
    }
    ktm_amplitude_plan *plan = plan_for(x, false);
    for (ktm_isa isa = KTM_ISA_SCALAR; isa < KTM_ISA_COUNT; isa++) {
      if (!ktm_isa_available(isa)) continue;
      ktm_amplitude_point *result = run_kernel(isa, plan, &ew, &x, 1);
      expect_close(result->squared * pow(0.118, x.partons - 2) / layout.permutations, r.value[k],
                   TOLERANCE);
      free(result);
    }
    free(plan);
  }
}
