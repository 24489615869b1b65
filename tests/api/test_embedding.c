/* The library inside a program that has its own locale. */
#include "ktmerge/ktmerge.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

static void write_sample(const char *name) {
  ktm_settings *settings = given_settings(
      KTM_COMMAND_RUN,
      "--energy 91.5 --max-partons 3 --normalisation-error 0.05 --events 50 --threads 2 --weights "
      "nodal=0.5 --enhance 3=1.5 -o %s.lhe -o %s.hepmc --histograms %s.yoda",
      name, name, name);
  static ktm_run_result result;
  ktm_error error;
  cr_assert_eq(ktm_run(settings, NULL, NULL, &result, &error), KTM_OK, "%s", error.message);
  ktm_settings_free(settings);
}

static void use_decimal_comma(void) {
  write_text_file("definition", "LC_NUMERIC\ndecimal_point \",\"\ngrouping -1\nEND LC_NUMERIC\n");
  run_shell("localedef -c -i definition ./comma");
  char folder[4096];
  cr_assert(getcwd(folder, sizeof folder) && setenv("LOCPATH", folder, 1) == 0);
  if (!setlocale(LC_NUMERIC, "comma")) cr_skip_test("localedef cannot make a locale");
  cr_assert_eq(*localeconv()->decimal_point, ',');
}

Test(embedding, a_decimal_comma_changes_no_file, .init = enter_temporary_folder,
     .fini = leave_temporary_folder) {
  write_sample("point");
  use_decimal_comma();
  write_sample("comma");
  cr_expect(same_files("point.lhe", "comma.lhe"));
  cr_expect(same_files("point.hepmc", "comma.hepmc"));
  cr_expect(same_files("point.yoda", "comma.yoda"));
}
