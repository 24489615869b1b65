#include "host/merging/nll_tables.h"
#include "kernels/weights/nll.h"
#include "tests/merging/on_lanes.h"

#include <criterion/criterion.h>

static ktm_weight_tables *tables_of(const literal_model *model) {
  ktm_nll_table_spec spec = {.nll = ktm_nll_of(&model->process),
                             .sudakov = model->uncapped ? KTM_SUDAKOV_UNCAPPED : KTM_SUDAKOV_CAPPED,
                             .merging_scale = model->merging_scale,
                             .max_energy = model->process.energy,
                             .fixed_energy = model->process.min_energy == model->process.energy,
                             .node_factor = 1};
  ktm_weight_tables *tables = NULL;
  cr_assert_eq(ktm_nll_tables_alloc(&spec, &tables, NULL), KTM_OK);
  return tables;
}

Test(tables, agree_with_direct_integration) {
  const double cases[][2] = {{91.1876, 0.004}, {91.1876, 1e-4}, {10, 0.3},
                             {10, 0.0025},     {1e4, 1e-5},     {1e4, 4e-9}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    literal_model model = literal_model_of(cases[i][0], cases[i][1]);
    model.uncapped = true;
    model.process.massive_quarks = i % 2 << KTM_BOTTOM;
    ktm_nll_tables *tables = (ktm_nll_tables *)tables_of(&model);
    for (int step = 0; step <= 40; step++) {
      double x = -step * log(cases[i][1]) / 80, low = model.merging_scale, q = low * exp(x);
      cr_expect_float_eq(series_at(&tables->coupling, x) / literal_coupling(&model, q), 1, 1e-9);
      cr_expect_float_eq(series_at(&tables->gluon.exponent, x),
                         -log(literal_delta(&model, KTM_GLUON, low, q)), 1e-8);
      for (int flavour = KTM_CHARM; flavour <= KTM_BOTTOM; flavour++)
        cr_expect_float_eq(quark_exponent(tables, (ktm_sudakov_end){0}, x, flavour),
                           -log(literal_delta(&model, flavour, low, q)), 1e-8);
    }
    free(tables);
  }
}

typedef struct {
  int raised, unordered, pair_nodes;
} coverage;

static void expect_literal_result(const literal_model *model, const test_state *state,
                                  const kernel_result *result, double tolerance, coverage *seen) {
  ktm_node nodes[KTM_MAX_NODES];
  cr_assert_float_eq(result->weight / literal_weight(model, state, nodes), 1, tolerance);
  cr_assert_float_eq(result->smallest_kt2 / literal_smallest_kt2(state), 1, tolerance);
  for (int k = 0; k < state->partons - 2; k++) {
    ktm_node node = result->nodes[k];
    cr_assert_float_eq(node.scale / nodes[k].scale, 1, tolerance);
    cr_assert(node.kind == nodes[k].kind && node.kept == nodes[k].kept &&
              node.removed == nodes[k].removed);
    seen->raised += node.scale == model->merging_scale;
    seen->unordered += k > 0 && node.scale < result->nodes[k - 1].scale;
    seen->pair_nodes += node.kind == KTM_G_TO_QQ;
  }
}

static void expect_literal_results(const literal_model *model, group_kernel *kernel,
                                   double tolerance) {
  ktm_weight_tables *tables = tables_of(model);
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  coverage seen = {0};
  for (int group = 0; group < 140; group++) {
    test_state states[TEST_GROUP];
    kernel_result results[TEST_GROUP];
    for (int i = 0; i < TEST_GROUP; i++) {
      double range = model->process.energy - model->process.min_energy;
      states[i] = random_state(rng, 2 + group % (KTM_MAX_PARTONS - 1),
                               model->process.energy - range * gsl_rng_uniform(rng));
    }
    kernel(tables, model->merging_scale, states, results);
    for (int i = 0; i < TEST_GROUP; i++)
      expect_literal_result(model, &states[i], &results[i], tolerance, &seen);
  }
  cr_expect(seen.raised > 0 && seen.unordered > 0 && seen.pair_nodes > 0);
  gsl_rng_free(rng);
  free(tables);
}

Test(kernels, give_the_tree_and_the_weight_of_the_paper) {
  literal_model model = literal_model_of(91.1876, 2e-4);
  expect_literal_results(&model, on_double_lanes, 1e-8);
}

Test(kernels, work_in_single_precision) {
  literal_model model = literal_model_of(91.1876, 2e-4);
  expect_literal_results(&model, on_single_lanes, 2e-5);
}

Test(kernels, follow_the_energy_and_the_quark_masses_of_each_lane) {
  literal_model model = literal_model_of(240, 1e-4);
  model.process.min_energy = 20;
  model.process.massive_quarks = 1 << KTM_CHARM | 1 << KTM_BOTTOM;
  expect_literal_results(&model, on_double_lanes, 1e-8);
}

Test(kernels, garbage_in_one_lane_leaves_the_others_alone) {
  literal_model model = literal_model_of(91.1876, 2e-4);
  ktm_weight_tables *tables = tables_of(&model);
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  test_state states[TEST_GROUP];
  kernel_result results[TEST_GROUP];
  for (int i = 0; i < TEST_GROUP; i++)
    states[i] = random_state(rng, 6, 91.1876);
  states[0].momentum[2].e = states[0].momentum[3].px = NAN;
  states[2].momentum[1].pz = INFINITY;
  on_single_lanes(tables, model.merging_scale, states, results);
  for (int i = 1; i < TEST_GROUP; i += 2)
    expect_literal_result(&model, &states[i], &results[i], 2e-5, &(coverage){0});
  gsl_rng_free(rng);
  free(tables);
}

/* The quasi-collinear splitting functions over their collinear pole, at z and r = m^2 / q^2. */
static double heavy_emission_less_light(double z, void *context) {
  double r = *(double *)context, cone = 1 / (1 + (1 - z) * (1 - z) * r);
  double light = (1 + z * z) / (1 - z);
  return KTM_CF * (cone * (light - 2 * z * (1 - z) * r * cone) - light);
}

static double heavy_pair(double z, void *context) {
  double r = *(double *)context;
  return KTM_TR / (1 + r) * (1 - 2 * z * (1 - z) / (1 + r));
}

Test(tables, mass_terms_are_integrals_of_the_massive_splitting_functions) {
  ktm_process_settings process = literal_model_of(91.1876, 0.01).process;
  process.massive_quarks = 1 << KTM_BOTTOM;
  ktm_nll nll = ktm_nll_of(&process);
  for (int step = 0; step < 8; step++) {
    double q = 1 << step, r = square(process.bottom_mass / q);
    cr_expect_float_eq(ktm_nll_remainder(&nll, KTM_BOTTOM, q) - ktm_nll_remainder(&nll, 1, q),
                       integral(heavy_emission_less_light, &r, 0, 1) / KTM_PI, 1e-10);
    cr_expect_float_eq(ktm_nll_pair_rate(&nll, KTM_BOTTOM, q),
                       integral(heavy_pair, &r, 0, 1) / KTM_PI, 1e-10);
  }
}
