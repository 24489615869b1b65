#include "host/process/ee/born.h"
#include "host/qcd/jet_rates.h"
#include "tests/support/literal_nll.h"
#include "tests/support/sample.h"

#include <criterion/criterion.h>
#include <math.h>

typedef struct {
  const literal_model *model;
  int flavour;
  double top;
} emitter;

static double delta(const emitter *e, int parton, double q) {
  return literal_delta(e->model, parton, e->model->merging_scale, q);
}

static double below(double (*function)(double, void *), emitter e, double top) {
  e.top = top;
  return scale_integral(e.model, function, &e, e.model->merging_scale, top);
}

static double one_gluon(double q, void *context) {
  const emitter *e = context;
  return literal_gamma(e->model, e->flavour, q, e->top) * delta(e, KTM_GLUON, q);
}

static double gluon_branching(double q, void *context) {
  const emitter *e = context;
  double gluon = delta(e, KTM_GLUON, q);
  return literal_gamma(e->model, KTM_GLUON, q, e->top) * gluon +
         literal_gamma_f(e->model, q) * pow(delta(e, 1, q), 2) / gluon;
}

static double branching_gluon(double q, void *context) {
  return one_gluon(q, context) * below(gluon_branching, *(emitter *)context, q);
}

static void compute(const literal_model *model, int max_jets, double *rates) {
  ktm_nll nll = ktm_nll_of(&model->process);
  const ktm_quark_pair_source source = ktm_ee_quark_pair_source(&model->process);
  cr_assert_eq(ktm_nll_jet_rates(&nll, &source, model->merging_scale, max_jets, rates, NULL),
               KTM_OK);
}

Test(jet_rates, are_the_integrals_of_the_paper) {
  const double cases[][2] = {{91.1876, 0.2}, {91.1876, 0.004}, {91.1876, 2e-4}, {1000, 1e-4}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    literal_model model = literal_model_of(cases[i][0], cases[i][1]);
    model.uncapped = true;
    emitter quark = {&model, 1, cases[i][0]};
    double rates[5], r2 = pow(delta(&quark, 1, quark.top), 2);
    double single = below(one_gluon, quark, quark.top);
    double r4 = 2 * r2 * (single * single + below(branching_gluon, quark, quark.top));
    compute(&model, 4, rates);
    cr_expect_float_eq(rates[2] / r2, 1, 1e-8);
    cr_expect_float_eq(rates[3] / (2 * r2 * single), 1, 1e-8);
    cr_expect_float_eq(rates[4] / r4, 1, 1e-8);
  }
}

Test(jet_rates, know_the_mass_of_the_first_pair) {
  literal_model model = literal_model_of(91.1876, 0.002);
  model.uncapped = true;
  model.process.flavours = model.process.massive_quarks = 1 << KTM_BOTTOM;
  emitter quark = {&model, KTM_BOTTOM, 91.1876};
  double rates[4], r2 = pow(delta(&quark, KTM_BOTTOM, quark.top), 2);
  compute(&model, 3, rates);
  cr_expect_float_eq(rates[2] / r2, 1, 1e-8);
  cr_expect_float_eq(rates[3] / (2 * r2 * below(one_gluon, quark, quark.top)), 1, 1e-8);
}

Test(jet_rates, mix_the_flavours_by_their_born_cross_sections) {
  literal_model model = literal_model_of(91.1876, 0.002);
  model.uncapped = true;
  model.process.massive_quarks = 1 << KTM_BOTTOM;
  const double bottom =
      tree_cross_sections("--max-partons 2 --flavours b").rows[0].cross_section.pb /
      tree_cross_sections("--max-partons 2").rows[0].cross_section.pb;
  const emitter quark = {&model, 1, 91.1876};
  double rates[3];
  compute(&model, 2, rates);
  cr_expect_float_eq(rates[2],
                     bottom * pow(delta(&quark, KTM_BOTTOM, quark.top), 2) +
                         (1 - bottom) * pow(delta(&quark, 1, quark.top), 2),
                     1e-8);
}

Test(jet_rates, add_up_to_one) {
  literal_model model = literal_model_of(1000, 1e-4);
  double rates[KTM_MAX_JETS + 1], sum = 0;
  compute(&model, KTM_MAX_JETS, rates);
  for (int n = 2; n <= KTM_MAX_JETS; n++)
    sum += rates[n];
  cr_expect_gt(rates[8], 0.01);
  cr_expect_float_eq(sum, 1, 1e-8);
}

/* Catani et al., Phys. Lett. B269 (1991) 432: with a = alpha_s ln^2(y) / pi, R5 begins as
 * (C_F^3 / 48 + C_F^2 C_A / 96 + C_F C_A^2 / 720) a^3. */
Test(jet_rates, five_jets_begin_with_the_known_double_logarithm) {
  literal_model model = literal_model_of(1000, 1e-4);
  ktm_nll nll = ktm_nll_of(&model.process);
  nll.leading_log = true;
  nll.fixed_alpha_s = 1e-5;
  double rates[6], a = nll.fixed_alpha_s * pow(log(1e-4), 2) / M_PI, cf = KTM_CF, ca = KTM_CA;
  const ktm_quark_pair_source source = ktm_ee_quark_pair_source(&model.process);
  cr_assert_eq(ktm_nll_jet_rates(&nll, &source, model.merging_scale, 5, rates, NULL), KTM_OK);
  double first = pow(a, 3) * (cf * cf * cf / 48 + cf * cf * ca / 96 + cf * ca * ca / 720);
  cr_expect_float_eq(rates[5] / first, 1, 2 * a);
}
