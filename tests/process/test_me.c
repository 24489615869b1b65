/* The command, and what the library refuses. */
#include "tests/process/points.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <stdio.h>

#define THREE_PARTONS "1 30 0 0 30  21 40 40 0 0  -1 50 -40 0 -30"

TestSuite(me, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static double value_for(const char *text, const char *flags) {
  write_text_file("points.txt", text);
  return strtod(run_shell_ok("ktmerge me points.txt %s", flags).out, NULL);
}

Test(me, prints_each_reference_value_to_17_digits) {
  const char *path = KTM_SOURCE_DIR "/tests/data/me-points.txt";
  char *text = read_file(path, NULL), *out = run_shell_ok("ktmerge me - < '%s'", path).out;
  int points = 0;
  for (char *line = strtok(text, "\n"); line; line = strtok(NULL, "\n")) {
    if (line[0] == '#') continue;
    cr_assert(strcspn(out, "e") == strlen("1.") + 16);
    expect_close(strtod(out, &out), strtod(strchr(line, '=') + 1, NULL), 1e-9);
    cr_assert(*out++ == '\n');
    points++;
  }
  cr_assert(points == 140 && *out == 0);
  free(text);
}

Test(me, takes_flags) {
  double value = value_for(THREE_PARTONS, "");
  expect_close(value_for(THREE_PARTONS, "--fixed-alpha-s 0.236"), 2 * value, 1e-14);
  char expected[80];
  snprintf(expected, sizeof expected, "{\"squared\": [%.16e, %.16e]}\n", value, value);
  cr_assert_str_eq(run_shell_ok("(cat points.txt; echo; cat points.txt) | ktmerge me - --json").out,
                   expected);
}

Test(me, reads_files_as_people_save_them) {
  static const char *const texts[] = {
      "\xef\xbb\xbf# a comment\r\n\r\n" THREE_PARTONS "\r\n", "# a comment\r" THREE_PARTONS "\r",
      "\t" THREE_PARTONS " = 3 # noted\n\n", "1.0e0 3D1 0 0 +30  2.1e1 40 40 0 0  -1 50 -40 0 -30"};
  double value = value_for(THREE_PARTONS, "");
  cr_assert(value > 0);
  for (size_t i = 0; i < COUNT(texts); i++)
    cr_assert(value_for(texts[i], "") == value, "%s", texts[i]);
  char utf16[2 * sizeof THREE_PARTONS] = "\xff\xfe";
  for (size_t i = 0; THREE_PARTONS[i]; i++)
    utf16[2 + 2 * i] = THREE_PARTONS[i];
  write_file("wide.txt", utf16, sizeof utf16);
  cr_assert(strtod(run_shell_ok("ktmerge me wide.txt").out, NULL) == value);
}

Test(me, names_the_line_and_the_cause) {
  static const char *const cases[][2] = {
      {"1 5 0 0 5 -1 5 0 0", "not a multiple of 5"},
      {"1 5,0 0 0 5 -1 5 0 0 -5", "\"5,0\" is not a number"},
      {"1 nan 0 0 5 -1 5 0 0 -5", "\"nan\" is not a number"},
      {"1.5 5 0 0 5 -1 5 0 0 -5", "parton 1 has the id 1.5"},
      {"6 5 0 0 5 -6 5 0 0 -5", "parton 1 has the id 6"},
      {"1 5 0 0 5 -2 5 0 0 -5", "flavour is not conserved"},
      {"21 5 0 0 5 21 5 0 0 -5", "no quark pair"},
      {"1 5 0 0 5", "2 to 8 partons, not 1"},
      {THREE_PARTONS " " THREE_PARTONS " " THREE_PARTONS, "more than 8 partons"},
      {"1 -5 0 0 5 -1 5 0 0 -5", "positive energy"},
      {"5 6 0 0 3.6 -5 6 0 0 -3.6", "massive-quarks"},
      {"1 5 0 0 5 -1 4 0 0 -4", "not in their rest frame"},
      {"1 2 0 0 2 21 2 0 0 2 -1 4 0 0 -4", "singular"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    char text[256];
    snprintf(text, sizeof text, "# points\n" THREE_PARTONS "\n%s\n", cases[i][0]);
    write_text_file("bad.txt", text);
    command_result result = run_shell("ktmerge me bad.txt");
    cr_assert(result.status == 2 && strstr(result.err, "bad.txt:3: ") &&
                  strstr(result.err, cases[i][1]),
              "%s: %s", cases[i][0], result.err);
    cr_assert(strtod(result.out, NULL) > 0, "the point before the bad one is kept");
  }
  expect_failure("ktmerge me missing.txt", 2, "cannot read missing.txt");
  expect_failure("ktmerge me .", 2, "cannot read .");
  expect_failure("echo '# nothing' | ktmerge me -", 2, "stdin holds no points");
  expect_failure("printf '%05000d' 1 | ktmerge me -", 2, "too long");
}

Test(me, the_library_names_a_bad_point_and_goes_on_working) {
  ktm_amplitudes *amplitudes = amplitudes_with("");
  const int32_t ids[] = {1, -1, 2, -2};
  const ktm_momentum momenta[] = {{5, 0, 3, 4}, {5, 0, -3, -4}, {5, 0, 3, 4}, {NAN, 0, -3, -4}};
  double values[2], before = squared(amplitudes, (point){2, {1, -1}, {momenta[0], momenta[1]}});
  ktm_error error;
  cr_assert(ktm_amplitudes_evaluate(amplitudes, 2, 2, ids, momenta, values, &error) ==
            KTM_BAD_INPUT);
  cr_assert(strstr(error.message, "point at index 1: parton 2"), "%s", error.message);
  cr_assert(ktm_amplitudes_evaluate(amplitudes, 2, 1, ids, NULL, values, NULL) == KTM_BAD_INPUT);
  cr_assert(ktm_amplitudes_evaluate(amplitudes, 2, 0, NULL, NULL, NULL, NULL) == KTM_OK);
  cr_assert(ktm_amplitudes_evaluate(amplitudes, 2, 1, ids, momenta, values, NULL) == KTM_OK);
  cr_assert(values[0] == before);
  ktm_amplitudes_free(amplitudes);
}
