/* The amplitude of one chain, against the exact one from the full plan. */
#include "host/process/amplitude_plan.h"
#include "kernels/process/amplitude/leading_colour.h"
#include "tests/process/points.h"

#include <gsl/gsl_permutation.h>

enum { G = KTM_GLUON };

static const char *const settings[] = {"--polarisation 0.8,-0.3",
                                       "--polarisation 0.8,-0.3 --massive-quarks b,c"};

/* Scratch starts as NaN, so reading a cell before writing it fails. */
static double chain_amplitude(point x, const ktm_electroweak *ew, bool massive) {
  ktm_state state = {0};
  int pairs = 0;
  for (int i = 0; i < x.partons; i++) {
    state.momentum[i] = vec4(x.p[i].e, vec3(x.p[i].px, x.p[i].py, x.p[i].pz));
    state.id[i] = x.id[i];
    state.energy += x.p[i].e;
    pairs += x.id[i] < 0;
  }
  ktm_amplitude_plan *plan;
  cr_assert(ktm_chain_plan_alloc(x.partons, pairs, massive, &plan, NULL) == KTM_OK);
  double *scratch = malloc(plan->scratch_reals * sizeof *scratch);
  cr_assert(scratch);
  memset(scratch, 0xff, plan->scratch_reals * sizeof *scratch);
  const double squared = ktm_chain_amplitude(plan, ew, &state, scratch, 1);
  free(scratch);
  free(plan);
  return squared;
}

/* The chain's part of the exact |M|^2, over its own amplitude. */
static double colour_ratio(point x, const ktm_electroweak *ew, bool massive) {
  ktm_amplitude_plan *plan = plan_for(x, massive);
  ktm_amplitude_point *exact = run_kernel(KTM_ISA_AUTO, plan, ew, &x, 1);
  const double ratio = exact->squared * exact->chain_share / chain_amplitude(x, ew, massive);
  free(exact);
  free(plan);
  return ratio;
}

Test(leading_colour, lacks_only_the_casimir_up_to_three_partons) {
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  for (int massive = 0; massive < 2; massive++) {
    const ktm_electroweak ew = electroweak_with(settings[massive]);
    const point two = with_masses(random_point(rng, (channel){5, -5}, 30), &ew);
    const point three = with_masses(random_point(rng, (channel){4, G, -4}, 80), &ew);
    expect_close(colour_ratio(two, &ew, massive), 1, 1e-11);
    expect_close(colour_ratio(three, &ew, massive), 8.0 / 9, 1e-11);
  }
  gsl_rng_free(rng);
}

/* So the chains' amplitudes are in the proportions of their shares. */
Test(leading_colour, has_one_ratio_for_all_orders_of_the_gluons) {
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  for (int massive = 0; massive < 2; massive++) {
    const ktm_electroweak ew = electroweak_with(settings[massive]);
    const point x = with_masses(random_point(rng, (channel){5, G, G, G, G, -5}, 80), &ew);
    const double first = colour_ratio(x, &ew, massive);
    size_t order[4];
    gsl_permutation gluons = {4, order};
    gsl_permutation_init(&gluons);
    while (gsl_permutation_next(&gluons) == GSL_SUCCESS) {
      point chain = x;
      for (int i = 0; i < 4; i++)
        chain.p[1 + i] = x.p[1 + order[i]];
      expect_close(colour_ratio(chain, &ew, massive), first, 1e-10);
    }
  }
  gsl_rng_free(rng);
}

/* The same colour flow, begun at its next quark. */
static point with_boson_on_next_line(point x) {
  int start = 1;
  while (x.id[start - 1] > 0)
    start++;
  point turned = x;
  for (int slot = 0; slot < x.partons; slot++) {
    turned.id[slot] = x.id[(start + slot) % x.partons];
    turned.p[slot] = x.p[(start + slot) % x.partons];
  }
  return turned;
}

Test(leading_colour, has_one_ratio_for_all_quark_lines_of_a_flow) {
  static const channel channels[] = {{5, -2, 2, -5},           {5, G, -4, 4, -5},
                                     {1, G, -5, 5, G, -1},     {2, -5, 5, G, G, -2},
                                     {1, -2, 2, G, -5, 5, -1}, {1, -2, 2, -3, 3, -4, 4, -1}};
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  for (size_t i = 0; i < COUNT(channels); i++)
    for (int massive = 0; massive < (channels[i][6] ? 1 : 2); massive++) {
      const ktm_electroweak ew = electroweak_with(settings[massive]);
      const point x = with_masses(random_point(rng, channels[i], 80), &ew);
      expect_close(colour_ratio(with_boson_on_next_line(x), &ew, massive),
                   colour_ratio(x, &ew, massive), 1e-10);
    }
  gsl_rng_free(rng);
}

Test(leading_colour, a_collinear_pair_has_the_colour_of_its_gluon) {
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  const ktm_electroweak ew = electroweak_with("");
  point x = with_split(random_point(rng, (channel){1, G, -1}, 91), 1, 0.4, 1e-6, 0);
  x.id[1] = -2;
  x.id[2] = 2;
  expect_close(colour_ratio(x, &ew, false), 8.0 / 9, 1e-4);
  gsl_rng_free(rng);
}
