#include "host/qcd/coupling.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(commands, .init = enter_temporary_folder, .fini = leave_temporary_folder);

#define RUN                                                                                        \
  "ktmerge run -o none -n 2000 --no-shower --threads 1 --max-partons 4 --normalisation-error 0.1 "

static ktm_cross_section tree_level(const char *flags, int partons, double factor) {
  ktm_cross_sections all = tree_cross_sections(
      "--rel-error 4e-3 --min-partons %d --max-partons %d %s", partons, partons, flags);
  ktm_cross_section sum = {0};
  for (int i = 0; i < all.count; i++) {
    sum.pb += factor * all.rows[i].cross_section.pb;
    sum.error_pb = hypot(sum.error_pb, factor * all.rows[i].cross_section.error_pb);
  }
  return sum;
}

/* Before the first event it holds the warm-up's cross sections, from which the constants come. */
static ktm_summary summary_of(const char *flags) {
  ktm_generator *generator = open_generator("--no-shower --max-partons 4 %s", flags);
  ktm_summary summary;
  ktm_generator_summary(generator, &summary);
  ktm_generator_free(generator);
  return summary;
}

Test(commands, rescaling_gives_born_and_its_first_correction) {
  expect_compatible(summary_of("--scheme ckkw --rescale born").cross_section, tree_level("", 2, 1),
                    "born");
  expect_compatible(summary_of("--scheme ckkw-ll --rescale nlo").cross_section,
                    tree_level("", 2, 1 + 0.118 / M_PI), "nlo");
  expect_compatible(summary_of("--scheme ckkw --rescale born --isr --energy 161").cross_section,
                    tree_level("--isr --energy 161", 2, 1), "isr");
}

Test(commands, apacic_has_tree_level_rates_and_the_rest_as_two_jets) {
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "");
  ktm_coupling coupling = ktm_coupling_of(&settings->process);
  ktm_settings_free(settings);
  ktm_summary summary = summary_of("--scheme apacic --kappa 0.25,0.04");
  double three = ktm_alpha_s(&coupling, 0.5 * 91.1876),
         four = pow(ktm_alpha_s(&coupling, 0.2 * 91.1876), 2);
  expect_compatible(summary.by_partons[1].cross_section, tree_level("--fixed-alpha-s 1", 3, three),
                    "3 partons");
  expect_compatible(summary.by_partons[2].cross_section, tree_level("--fixed-alpha-s 1", 4, four),
                    "4 partons");
  expect_compatible(summary.cross_section, tree_level("", 2, 1), "total");
}

Test(commands, apacic_nll_has_the_fractions_of_the_rates_command) {
  const char *json = run_shell_ok("ktmerge rates --json --y-cut 10^-2.4").out;
  double r3 = strtod(strstr(json, "\"3\": [") + 6, NULL),
         r4 = strtod(strstr(json, "\"4\": [") + 6, NULL);
  ktm_summary summary = summary_of("--scheme apacic-nll");
  expect_compatible(summary.by_partons[1].cross_section, tree_level("", 2, r3), "R3");
  expect_compatible(summary.by_partons[2].cross_section, tree_level("", 2, r4), "R4");
}

Test(commands, what_has_no_meaning_is_refused_with_the_reason) {
  expect_failure(RUN "--scheme apacic --y-ini 5e-4", 2, "R2 = -");
  expect_failure(RUN "--scheme apacic-nll --y-ini 0.03", 2, "R4 = -");
  expect_failure(RUN "--scheme apacic --isr", 2, "one energy");
  expect_failure(RUN "--scheme ckkw:mur=0.1 --y-ini 1e-3", 2, "Landau pole");
  expect_failure("ktmerge rates --y-cut 0.01,1e-6", 2, "y-cut 1e-06");
}

Test(commands, doubtful_weights_get_a_warning_and_sound_ones_none) {
  cr_expect(strstr(run_shell_ok(RUN "--scheme apacic-reject --weights ckkw").err,
                   "is zero where ckkw is not"));
  /* The spread comes from four partons, which one event in 400 has. */
  cr_expect(
      strstr(run_shell_ok(RUN "--scheme ckkw:alpha-s=0.02 --weights ckkw-no-sudakov -n 50k").err,
             "effective sample size"));
  cr_expect_not(
      strstr(run_shell_ok(RUN "--scheme ckkw --weights apacic-reject,mur=2").err, "warning"));
}

static double not_a_number(void *context, const ktm_clustered_state *state) {
  (void)context;
  return state->partons == 3 ? NAN : 1;
}

Test(commands, a_callback_that_is_not_finite_is_refused) {
  ktm_settings *settings =
      given_settings(KTM_COMMAND_RUN, "--max-partons 3 --weights broken --threads 1");
  cr_assert_eq(ktm_settings_add_scheme(settings, "broken", not_a_number, NULL, NULL), KTM_OK);
  ktm_generator *generator;
  ktm_error error;
  cr_assert_eq(ktm_generator_alloc(settings, NULL, &generator, &error), KTM_BAD_INPUT);
  cr_expect(strstr(error.message, "broken: a weight must be finite"), "%s", error.message);
  ktm_settings_free(settings);
}
