/* A process that the library has never seen goes through all of it. */
#include "ktmerge/ktmerge.h"
#include "tests/process/photon/process.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* Its top point lies on the Z pole, where any Z left in the way would show. */
static const double energy = 91.1876;

/* 4 pi alpha^2 / (3 s) times Nc times the squared charges. `power` is of the energy fraction. */
static double closed_formula(double power) {
  const double alpha = 1 / 128.802, charges = 3 * (3.0 / 9 + 2 * 4.0 / 9);
  double pb = 0;
  for (int state = 0; state < INITIAL_STATES; state++)
    for (int point = 0; point < POINTS; point++) {
      const double fraction = (point + 1.0) / POINTS, s = pow(fraction * energy, 2);
      pb += luminosity[state][point] * pow(fraction, power) * 3.89379e8 * 4 * M_PI * alpha * alpha /
            (3 * s) * charges;
    }
  return pb;
}

static ktm_settings *settings_for(ktm_command command, const char *flags) {
  ktm_settings *settings = given_settings(command, "--threads 1 %s", flags);
  settings->process.chosen = &photon_process;
  return settings;
}

#define ASSERT_OK(call) cr_assert_eq(call, KTM_OK, "%s", error.message)

Test(second_process, initial_states_add_up_to_one_row) {
  ktm_settings *settings = settings_for(KTM_COMMAND_XSEC, "--backend cpu --rel-error 2e-3");
  ktm_cross_sections result;
  ktm_error error;
  ASSERT_OK(ktm_integrate(settings, NULL, &result, &error));
  cr_assert_eq(result.count, 1);
  const ktm_cross_section total = result.rows[0].cross_section;
  cr_expect_leq(total.error_pb, 2e-3 * total.pb);
  expect_compatible(total, (ktm_cross_section){closed_formula(0), 0}, "xsec");
  ktm_settings_free(settings);
}

/* The pair then stands for the leptons of Drell and Yan. */
Test(second_process, a_channel_may_have_no_outgoing_parton) {
  ktm_process process = photon_process;
  process.born_partons = 0;
  ktm_settings *settings = settings_for(KTM_COMMAND_XSEC, "--backend cpu --rel-error 2e-3");
  settings->process.chosen = &process;
  ktm_cross_sections result;
  ktm_error error;
  ASSERT_OK(ktm_integrate(settings, NULL, &result, &error));
  cr_assert_eq(result.count, 1);
  cr_expect_eq(result.rows[0].partons, 0);
  expect_compatible(result.rows[0].cross_section, (ktm_cross_section){closed_formula(0), 0},
                    "xsec");
  ktm_settings_free(settings);
}

static ktm_generator *generator_with(const char *flags) {
  ktm_settings *settings = settings_for(KTM_COMMAND_RUN, flags);
  ktm_generator *generator;
  ktm_error error;
  ASSERT_OK(ktm_generator_alloc(settings, NULL, &generator, &error));
  ktm_settings_free(settings);
  return generator;
}

static double hard_energy(const ktm_event *event) {
  return event->hard[0].momentum.e + event->hard[1].momentum.e;
}

/* The mean of cos^2 over 1 + cos^2 is 2 / 5. */
static double fraction_and_angle(const ktm_event *event) {
  double total = 0;
  for (int i = 0; i < event->particle_count; i++)
    total += event->particles[i].momentum.e;
  if (fabs(total - energy) > 1e-9) cr_assert_fail("an event has %.12g GeV", total);
  const ktm_momentum quark = event->hard[0].momentum;
  const double z2 = square(quark.pz), cos2 = z2 / (z2 + square(quark.px) + square(quark.py));
  return hard_energy(event) / energy * 2.5 * cos2;
}

Test(second_process, showered_events_follow_the_closed_formula) {
  const char *const precisions[] = {"--backend cpu --scheme ckkw-no-sudakov",
                                    "--backend cpu --scheme ckkw-no-sudakov --precision mixed"};
  for (int i = 0; i < 2; i++) {
    ktm_generator *generator = generator_with(precisions[i]);
    expect_compatible(ktm_generator_info(generator)->normalisation,
                      (ktm_cross_section){closed_formula(0), 0}, "the warm-up");
    expect_compatible(integrate_events(generator, 40000, fraction_and_angle),
                      (ktm_cross_section){closed_formula(1), 0}, "the events");
  }
}

Test(second_process, rescales_to_the_born_term_that_it_measures) {
  ktm_generator *bare = generator_with("--backend cpu --scheme ckkw"),
                *rescaled = generator_with("--backend cpu --scheme ckkw --rescale born");
  cr_expect_lt(ktm_generator_info(bare)->normalisation.pb, 0.95 * closed_formula(0));
  expect_compatible(ktm_generator_info(rescaled)->normalisation,
                    (ktm_cross_section){closed_formula(0), 0}, "rescaled");
  ktm_generator_free(bare);
  ktm_generator_free(rescaled);
}

Test(second_process, files_have_its_beams_and_its_boson, .init = enter_temporary_folder,
     .fini = leave_temporary_folder) {
  const char *const shards[] = {"--shard 1/2 -o 1.hepmc -o 1.lhe", "--shard 2/2 -o 2.hepmc"};
  ktm_run_result result;
  ktm_error error;
  for (int i = 0; i < 2; i++) {
    ktm_settings *settings = settings_for(KTM_COMMAND_RUN, shards[i]);
    ASSERT_OK(ktm_settings_set(settings, "events", "10", &error));
    ASSERT_OK(ktm_run(settings, NULL, NULL, &result, &error));
    ktm_settings_free(settings);
  }
  ktm_settings *settings = settings_for(KTM_COMMAND_MERGE, "-o all.hepmc");
  ASSERT_OK(ktm_merge(settings, (const char *[]){"1.hepmc", "2.hepmc"}, 2, NULL, &result, &error));
  ktm_settings_free(settings);
  /* The code and the status of each particle that comes before the partons. */
  const char *const count = "awk '$1 == \"P\" && ($10 == 4 || $10 == 22) {n[$4 \" \" $10]++} "
                            "END {print n[\"13 4\"], n[\"-13 4\"], n[\"22 22\"]}'";
  cr_expect_str_eq(run_shell_ok("%s 1.hepmc", count).out, "5 5 5\n");
  cr_expect_str_eq(run_shell_ok("%s all.hepmc", count).out, "10 10 10\n");
  run_shell_ok("grep -A1 '<init>' 1.lhe | grep -E '^ *13 +-13 '");
}

static void expect_refused(ktm_status status, const ktm_error *error, const char *words) {
  cr_assert_eq(status, KTM_BAD_INPUT, "not refused: %s", words);
  cr_expect(strstr(error->message, words), "'%s' lacks '%s'", error->message, words);
}

Test(second_process, what_it_lacks_is_refused_by_name) {
  ktm_settings *plain = settings_for(KTM_COMMAND_RUN, "--backend cpu"),
               *isr = settings_for(KTM_COMMAND_RUN, "--isr"),
               *apacic = settings_for(KTM_COMMAND_RUN, "--scheme apacic");
  ktm_error error;
  ktm_generator *generator;
  ktm_rates *rates;
  ktm_amplitudes *amplitudes;
  ktm_weigher *weigher;
  expect_refused(ktm_generator_alloc(isr, NULL, &generator, &error), &error, "isr has no meaning");
  expect_refused(ktm_generator_alloc(apacic, NULL, &generator, &error), &error,
                 "cannot be used with a luminosity spectrum");
  expect_refused(ktm_rates_alloc(plain, &rates, &error), &error, "photon has no NLL jet rates");
  expect_refused(ktm_amplitudes_alloc(plain, &amplitudes, &error), &error,
                 "photon takes no single");
  expect_refused(ktm_weigher_alloc(plain, &weigher, &error), &error, "photon takes no single");
  ktm_settings_free(plain);
  ktm_settings_free(isr);
  ktm_settings_free(apacic);
}
