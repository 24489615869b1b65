/* Each warning comes when it should, with the right size, and its remedy ends it. */
#include "tests/support/born.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/watched_run.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

TestSuite(warnings, .init = enter_temporary_folder, .fini = leave_temporary_folder);

#define ROUGH "--normalisation-error 0.01 --events 100 "
#define TOO_FEW_PARTONS "--scheme ckkw --max-partons 3 --y-ini 1e-3 "

static void expect_none(const char *flags) {
  const watched_run run = watch_run((observable){0}, "%s", flags);
  cr_expect_str_empty(run.warnings, "%s: %s", flags, run.warnings);
}

static void expect_one(const char *flags, const char *words) {
  const watched_run run = watch_run((observable){0}, "%s", flags);
  cr_expect(warns_of(&run, words), "%s gives no '%s' but: %s", flags, words, run.warnings);
}

Test(warnings, the_default_run_has_none) {
  const command_result run = run_shell_ok("ktmerge run -o none --events 20k --json");
  cr_expect_null(strstr(run.err, "warning"), "%s", run.err);
  cr_expect_not_null(strstr(run.out, "\"warnings\": []"), "%s", run.out);
}

Test(warnings, stand_on_stderr_and_in_the_json) {
  const char *const commands[] = {"run -o none", "compare --report none"};
  for (int i = 0; i < 2; i++) {
    const command_result run =
        run_shell_ok("ktmerge %s --json " ROUGH TOO_FEW_PARTONS, commands[i]);
    const char *line = strstr(run.err, "warning: with ckkw"), *list = strstr(run.out, "warnings");
    cr_expect(line && (line == run.err || line[-1] == '\n'), "%s", run.err);
    cr_expect(list && strstr(list, "\"with ckkw"), "%s", run.out);
  }
}

Test(warnings, of_many_events_that_share_their_partons) {
  expect_one(ROUGH "--max-partons 3 --min-jets 3 --jet-y-cut 0.1 --reshower-share 0.5",
             "18% too small");
  expect_none(ROUGH "--max-partons 3 --y-ini 0.02 --min-jets 3 --jet-y-cut 0.1");
}

Test(warnings, of_a_total_far_from_born) {
  const double energies[] = {91.1876, 1000};
  for (int i = 0; i < 2; i++) {
    const watched_run run = watch_run(
        (observable){0}, ROUGH "--scheme ckkw --max-partons 3 --merging-scale 2.9 --energy %g",
        energies[i]);
    cr_expect_float_eq(number_before(&run, "% of the Born"),
                       100 * run.result.normalisation.pb / born((born_process){0}, energies[i]),
                       0.51);
  }
  expect_none(ROUGH "--scheme ckkw --max-partons 5 --y-ini 1e-3");
  expect_one(ROUGH "--scheme ckkw --max-partons 3 --merging-scale 2.9 --isr --energy 240",
             "% of the Born");
  expect_one(ROUGH TOO_FEW_PARTONS "--min-partons 3", "of which this sample is a part");
  expect_one(ROUGH "--scheme ckkw --max-partons 4 --y-ini 0.01 --weights ckkw-no-sudakov",
             "with ckkw-no-sudakov");
}

Test(warnings, of_massless_quarks_near_their_threshold) {
  expect_one(ROUGH "--energy 10.58 --y-ini 0.05 --flavours b", "use massive-quarks");
  expect_one(ROUGH "--energy 10.58 --y-ini 0.05 --flavours b --rescale born", "use massive-quarks");
  expect_none(ROUGH "--energy 10.58 --y-ini 0.05 --flavours b --massive-quarks b");
  expect_one(ROUGH "--flavours b --scheme ckkw --max-partons 4", "split into it too often");
}

Test(warnings, say_how_much_of_a_cut_sample_is_missing) {
#define FOUR_JETS "--max-partons 5 --min-jets 4 --jet-y-cut 0.005 " ROUGH
  const watched_run cut = watch_run((observable){0}, FOUR_JETS "--min-partons 4");
  const ktm_cross_section slice = watch_run((observable){is_in_slice, &(jet_slice){0.005, 4, 99}},
                                            "--max-partons 5 --events 100k")
                                      .integral;
  const double kept = cut.result.normalisation.pb / slice.pb;
  const double error = kept * hypot(slice.error_pb / slice.pb, 0.01);
  cr_expect_float_eq(number_before(&cut, "% of the events that pass"), 100 * (1 - kept),
                     0.5 + 400 * error);
  cr_expect(warns_of(&cut, "Lower min-partons to 3"), "%s", cut.warnings);
  expect_none(FOUR_JETS "--min-partons 3");
}

Test(warnings, of_cuts_on_jets_that_nothing_describes) {
  expect_one(ROUGH "--max-partons 3 --min-jets 4 --jet-y-cut 0.005", "no amplitude describes");
  expect_one(ROUGH "--max-partons 4 --no-shower --min-jets 3 --jet-y-cut 0.001", "count too few");
  expect_one(ROUGH "--max-partons 3 --min-jets 3 --jet-y-cut 1e-5", "partons and not jets");
}

Test(warnings, of_weights_that_leave_few_effective_events) {
  expect_one("--max-partons 4 --enhance softest=4 --events 5k --normalisation-error 0.01",
             "spread so widely");
  expect_one(ROUGH "--max-partons 3 --enhance 2=1e-6", "too rare to be seen");
  expect_none("--max-partons 4 --enhance 4=5 --events 5k --normalisation-error 0.01");
  expect_one("--max-partons 4 --weights mur=0.5 --events 20k --normalisation-error 0.01",
             "mur=0.5 has an effective sample size");
}

Test(warnings, of_the_wrong_start_of_showers) {
  expect_one(ROUGH "--max-partons 3 --shower-start merging-scale", "show that mistake");
}

Test(warnings, of_negative_analytic_fractions) {
  cr_expect_str_empty(run_shell_ok("ktmerge rates --y-cut 0.001,0.01 --jets 4").err);
  const command_result run = run_shell_ok("ktmerge rates --y-cut 0.1,0.01,0.05 --jets 4 --json");
  cr_expect_not_null(strstr(run.err, "warning: from y-cut 0.05 on"), "%s", run.err);
  cr_expect_not_null(strstr(run.out, "\"from y-cut 0.05 on"), "%s", run.out);
}

Test(warnings, of_tree_level_rows_that_are_zero) {
#define XSEC "ktmerge xsec --backend cpu --max-partons 4 --rel-error 0.1 "
  cr_expect_null(strstr(run_shell_ok(XSEC "--y-ini 0.02").err, "warning"));
  /* Four partons still fit up to y = 1/6. */
  const command_result run = run_shell_ok(XSEC "--y-ini 0.166");
  cr_expect_not_null(strstr(run.err, "warning: rows that are 0, the first of them with 4"));
}
