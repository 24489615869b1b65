/* What `ktmerge bench` reports. No test here depends on how long anything takes. */
#include "ktmerge/bench.h"
#include "ktmerge/run.h"
#include "tests/support/program.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#define SMALL "--max-partons 3 --normalisation-error 0.02 --backend cpu"

Test(bench, the_shares_are_those_of_a_run) {
  enum { EVENTS = 20000 };
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, SMALL " -o none --events %d", EVENTS);
  ktm_stage_speeds speeds;
  ktm_run_result run;
  cr_assert_eq(ktm_time_stages(settings, NULL, &speeds, NULL), KTM_OK);
  cr_assert_eq(ktm_run(settings, NULL, NULL, &run, NULL), KTM_OK);
  cr_assert_eq(speeds.count, 2);
  for (int i = 0; i < speeds.count; i++) {
    const ktm_multiplicity_speed *speed = &speeds.by_partons[i];
    const ktm_multiplicity_summary *row = &run.summary.by_partons[i];
    cr_expect_eq(speed->partons, row->partons);
    /* The share is the warm-up's, so it has that error beside the run's. */
    const double error =
        hypot(0.5 / sqrt(EVENTS), run.normalisation.error_pb / run.normalisation.pb);
    cr_expect_float_eq(speed->share_of_events, (double)row->events / EVENTS, 4 * error);
    for (ktm_stage stage = 0; stage < KTM_STAGES; stage++) {
      const bool idle = stage == KTM_STAGE_CLUSTERING && speed->partons == 2;
      const double rate = speed->items_per_second[stage];
      cr_expect(idle ? isnan(rate) : rate > 0, "%s: %g", ktm_stage_name(stage), rate);
    }
    cr_expect_gt(speed->particles_per_event, speed->partons);
  }
  cr_expect_eq(speeds.by_partons[0].passed_cut, 1);
  cr_expect_lt(speeds.by_partons[1].passed_cut, 1);
  ktm_settings_free(settings);
}

Test(bench, it_varies_what_the_settings_leave_open) {
  ktm_settings *settings = given_settings(KTM_COMMAND_BENCH, SMALL " --threads 3 --events 100");
  ktm_run_speeds speeds;
  cr_assert_eq(ktm_time_runs(settings, NULL, &speeds, NULL), KTM_OK);
  cr_assert_geq(speeds.count, 3);
  cr_expect_str_eq(speeds.runs[0].isa, "scalar");
  cr_expect_str_eq(speeds.runs[1].isa, "baseline");
  for (int i = 0; i < speeds.count; i++) {
    cr_expect_eq(speeds.runs[i].threads, 3);
    cr_expect_eq(speeds.runs[i].events, 100);
    cr_expect_str_eq(speeds.runs[i].precision, i + 1 < speeds.count ? "double" : "mixed");
  }
  ktm_settings_free(settings);
}

#define ONE_RUN "ktmerge bench " SMALL " --isa baseline --precision mixed --threads 1 --events 100"

Test(bench, the_program_prints_a_table_or_json) {
  cr_expect(strstr(run_shell_ok(ONE_RUN).out, "One thread, baseline, mixed precision"));
  const char *json = run_shell_ok(ONE_RUN " --no-shower --json").out;
  cr_expect_eq(json_number(json, "particles_per_event", 1), 3);
  cr_expect_eq(json_number(json, "events", 0), 100);
  cr_expect_gt(json_number(json, "peak_memory_bytes", 0), 1e6);
  cr_expect(strstr(json, "\"cpu\""));
  expect_failure("CUDA_VISIBLE_DEVICES=-1 ktmerge bench --backend cuda", 1, "cannot use CUDA");
}

Test(bench, has_the_stages_of_hadrons_and_counts_them_as_a_run_does) {
  const char *json = run_shell_ok("ktmerge bench --hadronize --json --events 2000 --threads 1 "
                                  "--isa baseline --precision double " SMALL)
                         .out;
  const char *hadrons = strstr(json, "\"hadrons\"");
  cr_assert_not_null(hadrons, "%s", json);
  const char *const stages[] = {"strings", "strings_and_decays", "record", "analysis",
                                "compression"};
  for (size_t i = 0; i < sizeof stages / sizeof *stages; i++)
    cr_expect_gt(json_number(hadrons, stages[i], 0), 0, "%s", stages[i]);
  const double stable = json_number(hadrons, "stable_per_event", 0);
  cr_expect_gt(json_number(hadrons, "hadrons_per_event", 0), stable);
  json = run_shell_ok("ktmerge run --hadronize --json --events 2000 -o none " SMALL).out;
  /* Multiplicities scatter by 16, and a slow machine may time only 32 events. */
  cr_expect_float_eq(stable, json_number(json, "particles_per_event", 0), 4 * 16 / sqrt(32));
}
