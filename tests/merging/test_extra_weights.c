#include "tests/merging/spectrum.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdio.h>

enum { EVENTS = 40000 };

/* The number of final partons tells whether a variation went through the shower. */
static int bin_of(const ktm_event *event) {
  int size = (event->particle_count - 2) / 3;
  return 4 * (event->hard_count - 2) + (size < 3 ? size : 3);
}

static double harder_spectrum(void *context, const ktm_clustered_state *state) {
  (void)context;
  double weight = state->sudakov;
  for (int i = 0; i < state->partons - 2; i++)
    weight *= state->alpha_s[i] * (0.7 + state->nodes[i].scale / state->energy);
  return weight;
}

static ktm_settings *settings_of(const char *flags, const char *scheme, const char *weights,
                                 int seed) {
  ktm_settings *settings = given_settings(
      KTM_COMMAND_RUN, "%s --normalisation-error 2e-3 --threads 1 --scheme %s --seed %d", flags,
      scheme, seed);
  cr_assert_eq(ktm_settings_set(settings, "weights", weights, NULL), KTM_OK);
  cr_assert_eq(ktm_settings_add_scheme(settings, "mine", harder_spectrum, NULL, NULL), KTM_OK);
  return settings;
}

/* The extra weights share their events, so each has a chi-square of its own. */
static void expect_direct_runs(const char *flags, const char *driver, const char *extra_weights) {
  static sample carried, direct;
  fill_sample(settings_of(flags, driver, extra_weights, 1), 3 * EVENTS, bin_of, &carried);
  char names[256], *rest = names;
  snprintf(names, sizeof names, "%s", extra_weights);
  for (int i = 1; rest; i++) {
    const char *name = strsep(&rest, ",");
    fill_sample(settings_of(flags, name, "", 1 + i), EVENTS, bin_of, &direct);
    chi_square sum = {0}, unweighted = {0};
    add_chi_square(&carried.by_weight[i], &direct.by_weight[0], &sum);
    add_chi_square(&carried.by_weight[0], &direct.by_weight[0], &unweighted);
    cr_log_info("%s: chi-square %.1f for %d bins, and %.0f without the weight", name, sum.value,
                sum.bins, unweighted.value);
    cr_expect_geq(sum.bins, 6);
    expect_compatible(carried.summary.by_weight[i].cross_section, direct.summary.cross_section,
                      name);
    cr_expect_lt(sum.value, gsl_cdf_chisq_Qinv(1e-4, sum.bins), "%s: %g", name, sum.value);
    cr_expect_gt(unweighted.value, gsl_cdf_chisq_Qinv(1e-4, sum.bins), "%s: the test has no power",
                 name);
  }
}

#define UP_TO(partons) "--y-ini 0.006 --max-partons " #partons

Test(extra_weights, variants_reproduce_their_direct_runs) {
  expect_direct_runs(UP_TO(3), "ckkw", "ckkw-ll,ckkw-no-sudakov,ckkw-fixed-coupling,mine");
  expect_direct_runs(UP_TO(4), "ckkw", "ckkw-cmw");
  /* The cap matters only at a coarse resolution. */
  expect_direct_runs("--y-ini 0.15 --max-partons 3", "ckkw", "ckkw-uncapped");
}

Test(extra_weights, variations_reproduce_their_direct_runs_through_the_shower) {
  expect_direct_runs(UP_TO(3), "ckkw",
                     "ckkw:mur=0.7,ckkw:mur=2,ckkw:nodal=0.5,ckkw:nodal=2,ckkw:alpha-s=0.125");
  expect_direct_runs(UP_TO(3), "matched", "matched:mur=2,matched:nodal=0.5,matched:alpha-s=0.125");
}

Test(extra_weights, apacic_and_its_options_reproduce_their_direct_runs) {
  expect_direct_runs(UP_TO(4), "ckkw", "apacic,apacic-nll-reject");
  expect_direct_runs(UP_TO(3), "ckkw", "apacic-nll,apacic-reject");
}

Test(extra_weights, work_with_a_callback_and_with_apacic) {
  expect_direct_runs(UP_TO(3), "mine", "ckkw");
  expect_direct_runs(UP_TO(3), "apacic", "ckkw");
}
