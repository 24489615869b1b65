/* What all subcommands share: cards, flags, help and exit statuses. */
#include "ktmerge/settings.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

TestSuite(frame, .init = enter_temporary_folder, .fini = leave_temporary_folder);

Test(frame, flags_override_the_card_wherever_they_stand) {
  write_text_file("a.yaml", "y-cut: 0.02\njson: true\nevents: 5\n");
  cr_expect_not_null(strstr(run_shell_ok("ktmerge rates a.yaml").out, "[0.02]"));
  cr_expect_not_null(strstr(run_shell_ok("ktmerge rates - <a.yaml").out, "[0.02]"));
  cr_expect_not_null(strstr(run_shell_ok("ktmerge rates a.yaml --y-cut 0.03").out, "[0.03]"));
  cr_expect_not_null(strstr(run_shell_ok("ktmerge rates --y-cut 0.03 a.yaml").out, "[0.03]"));
}

Test(frame, an_empty_card_gets_a_warning) {
  write_text_file("a.yaml", "");
  cr_expect_not_null(strstr(run_shell_ok("ktmerge rates a.yaml").err, "a.yaml is empty"));
  write_text_file("a.yaml", "# the defaults\n");
  cr_expect_str_empty(run_shell_ok("ktmerge rates a.yaml").err);
}

Test(frame, bad_input_exits_2_before_any_work) {
  static const char *const cases[][2] = {
      {"ktmerge", "Usage"},
      {"ktmerge rum", "unknown command 'rum'"},
      {"ktmerge help rum", "unknown command 'rum'"},
      {"ktmerge run --max-parton 4", "the nearest is '--max-partons'"},
      {"ktmerge run --energy 1e9", "out of range"},
      {"ktmerge run --energy 10 --y-ini 1e-5", "Q1"},
      {"ktmerge run nowhere.yaml", "cannot read the card nowhere.yaml"},
      {"printf '\\nenergy: 91,2' | ktmerge run -", "stdin:2: energy"},
      {"ktmerge run a.yaml b.yaml", "unexpected argument 'b.yaml'"},
      {"ktmerge me", "a file is missing"},
      {"ktmerge xsec --events 5", "no meaning for 'xsec'"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    expect_failure(cases[i][0], 2, cases[i][1]);
  cr_expect_str_empty(run_shell_ok("ls -A").out);
}

Test(frame, results_that_cannot_be_written_fail) {
  expect_failure("ktmerge rates >/dev/full", 1, "No space left");
}

Test(frame, a_signal_gives_its_exit_status) {
  /* Opening the FIFO to write returns once the program waits for its card. */
  expect_failure("mkfifo card; ktmerge run card & exec 3>card; kill -TERM $!; wait $!", 143, "");
}

Test(frame, help_lists_exactly_the_flags_of_a_command) {
  for (ktm_command command = 0; ktm_command_name(command); command++) {
    const char *help = run_shell_ok("ktmerge %s --help", ktm_command_name(command)).out;
    ktm_setting_info setting;
    for (int i = 0; ktm_setting_describe(i, &setting); i++) {
      char flag[80];
      snprintf(flag, sizeof flag, setting.letter ? ", --%s " : "\n  --%s ", setting.key);
      bool listed = strstr(help, flag);
      flag[strlen(flag) - 1] = '\n';
      listed |= strstr(help, flag) != NULL;
      cr_expect_eq(listed, setting.commands >> command & 1, "%s", setting.key);
    }
  }
}

Test(frame, the_page_of_settings_is_current) {
  command_result result =
      run_shell("ktmerge help markdown | diff - '" KTM_SOURCE_DIR "/docs/settings.md'");
  cr_expect_eq(result.status, 0, "run ./dev docs:\n%s", result.out);
}

static void expect_completions(const char *words, const char *expected) {
  command_result result = run_shell_ok(
      "ktmerge help bash >script; bash -c '. ./script; COMP_WORDS=(ktmerge %s); "
      "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); "
      "_ktmerge ktmerge \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"; echo -n \"${COMPREPLY[*]}\"'",
      words);
  cr_expect_str_eq(result.out, expected);
}

Test(frame, bash_completes_commands_flags_and_choices) {
  expect_completions("xs", "xsec");
  expect_completions("xsec --rel", "--rel-error");
  expect_completions("run --rel", "");
  expect_completions("run --backend c", "cpu cuda");
}

Test(frame, an_event_file_repeats_its_run) {
  run_shell_ok("ktmerge run --max-partons 3 --merging-scale 8 --energy 200 --seed 9 --events 50 "
               "--normalisation-error 0.05 -o a.lhe.gz && ktmerge run a.lhe.gz -o b.lhe.gz");
  cr_expect(same_files("a.lhe.gz", "b.lhe.gz"));
}
