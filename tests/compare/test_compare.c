#include "ktmerge/compare.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

TestSuite(compare, .init = enter_temporary_folder, .fini = leave_temporary_folder);

#define QUICK " --threads 1 --max-partons 3 --normalisation-error 0.02 -n 1000 "

static ktm_comparison *comparison_of(ktm_settings *settings) {
  ktm_comparison *comparison;
  ktm_error error;
  cr_assert_eq(ktm_comparison_alloc(settings, NULL, &comparison, &error), KTM_OK, "%s",
               error.message);
  ktm_settings_free(settings);
  return comparison;
}

static void expect_true_errors(const ktm_estimate *estimates, int count) {
  double mean = gsl_stats_mean(&estimates->value, 2, count), chi_square = 0;
  for (int i = 0; i < count; i++)
    chi_square += pow((estimates[i].value - mean) / estimates[i].error, 2);
  expect_sound_chi_square(chi_square, count - 1);
}

static void expect_true_errors_of_ratios(const char *flags) {
  enum { SEEDS = 40 };
  ktm_estimate cross_section[SEEDS], fraction[SEEDS];
  for (int seed = 0; seed < SEEDS; seed++) {
    ktm_comparison *comparison = comparison_of(given_settings(
        KTM_COMMAND_COMPARE, QUICK "--scheme ckkw,ckkw-cmw --report none --y-cut 0.02 --seed %d %s",
        seed, flags));
    const ktm_compared *three_jets = &comparison->rows[1].fraction[0][1];
    cross_section[seed] = comparison->rows[1].cross_section.to_first_scheme;
    fraction[seed] = three_jets->to_first_scheme;
    cr_assert_lt(fraction[seed].error,
                 0.2 * three_jets->absolute.error / three_jets->absolute.value);
    ktm_comparison_free(comparison);
  }
  expect_true_errors(cross_section, SEEDS);
  expect_true_errors(fraction, SEEDS);
}

Test(compare, errors_of_ratios_match_their_scatter_over_seeds) {
  expect_true_errors_of_ratios("");
  expect_true_errors_of_ratios("--weighted --no-shower");
}

Test(compare, scans_make_one_pass_for_each_point_and_shower) {
  ktm_comparison *comparison = comparison_of(given_settings(
      KTM_COMMAND_COMPARE, QUICK "--scheme ckkw,ckkw-highest,mur=2 --scan-y-ini 0.02,0.01 "
                                 "--scan-max-partons 2,3 --histograms h.yoda"));
  cr_assert(comparison->pass_count == 8 && comparison->point_count == 4 &&
            comparison->scheme_count == 3);
  const ktm_comparison_row *first = comparison->rows, *last = first + 11;
  cr_expect(last->pass == 7 && last[-1].pass == 8 && last->y_ini == 0.01 && last->max_partons == 3);
  cr_expect_str_eq(last->scheme, "mur=2");
  cr_expect_float_eq(last->cross_section.to_first_point.value,
                     last->cross_section.absolute.value / first[2].cross_section.absolute.value,
                     1e-12);
  double sum = 0;
  for (int i = 0; i < KTM_COMPARED_FRACTIONS; i++)
    sum += last->fraction[0][i].absolute.value;
  cr_expect_float_eq(sum, 1, 1e-12);
  cr_expect(file_exists("h.yoda") && file_exists("h.8.yoda") && file_exists("compare.html"));
  ktm_comparison_free(comparison);
}

Test(compare, histograms_are_those_of_a_run) {
  run_shell_ok("ktmerge compare" QUICK "--scheme ckkw --weights mur=2,ckkw-ll --histograms a.yoda");
  run_shell_ok("ktmerge run" QUICK
               "--scheme ckkw --weights mur=2,ckkw-ll --histograms b.yoda -o none");
  run_shell_ok(
      "for f in a b; do grep -E '^(BEGIN|Total|[-0-9])' $f.yoda >$f; done; grep -q mur=2 a");
  cr_expect(same_files("a", "b"));
}

Test(compare, the_report_is_one_file_with_plots_and_no_stray_markup) {
  const char *json =
      run_shell_ok("ktmerge compare" QUICK "--scheme ckkw,ckkw-ll --json --report '<b>.html'").out;
  cr_expect_lt(json_number(strstr(json, "ckkw-ll"), "ratio", 0), 0.9);
  char *html = read_file("<b>.html", NULL);
  cr_expect(strstr(html, "Durham y23</figcaption><svg") && strstr(html, "<td>ckkw-ll</td>"));
  const char *const absent[] = {"<b>", "<script", "http", "src=", "href=", "nan", "inf"};
  for (size_t i = 0; i < sizeof absent / sizeof *absent; i++)
    cr_expect_null(strstr(html, absent[i]), "%s", absent[i]);
  free(html);
}

Test(compare, bad_input_is_refused_before_any_work) {
  write_text_file("old.html", "mine");
  expect_failure("ktmerge compare -n 1G --report old.html", 2, "old.html");
  expect_failure("ktmerge compare -n 1G --report notes.txt", 2, ".html");
  expect_failure("ktmerge compare -n 1G --scan-y-ini 0.01,1e-5", 2, "too low");
  expect_failure("ktmerge compare -n 1G --scan-max-partons 3,4.5", 2, "max-partons");
  expect_failure("ktmerge compare -n 1G --y-cut 0.01,1e-2", 2, "twice");
  expect_failure("ktmerge compare -n 1G --histograms h.txt", 2, ".yoda");
  cr_expect_not(file_exists("compare.html"));
}
