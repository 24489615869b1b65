#include "ktmerge/compare.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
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
  /* /_XSEC repeats /ktmerge/cross_section_pb, with the error split as only a run can. */
  run_shell_ok("for f in a b; do sed '/^BEGIN.*_XSEC/,/^END/d' $f.yoda |"
               " grep -E '^(BEGIN|Total|[-0-9])' >$f; done; grep -q mur=2 a");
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

/* The places on the page of the first plot's paths of one class, at most `room` of them. */
static int places_of(const char *html, const char *kind, int (*places)[2], int room) {
  const char *end = strstr(html, "</figure>");
  int count = 0;
  for (const char *at = html; (at = strstr(at + 1, kind)) && at < end;)
    for (char *d = strstr(at, " d=\"") + 4; *d != '"' && count < room; d++)
      if (*d == 'M' || *d == 'L') {
        places[count][0] = (int)strtol(d + 1, &d, 10);
        places[count++][1] = (int)strtol(d, &d, 10);
        d--;
      }
  return count;
}

Test(compare, plots_have_titles_start_at_the_cut_off_and_mark_y_ini) {
  run_shell_ok("ktmerge compare" QUICK "--scheme ckkw,mur=0.5 --y-ini 0.01 --shower-cutoff 2.88");
  char *html = read_file("compare.html", NULL);
  const char *y23 = strstr(html, "Durham y23");
  cr_expect(strstr(y23, ">(1/&sigma;) d&sigma;/dy<tspan") && strstr(y23, ">ratio to black curve<"));
  cr_expect(strstr(y23, ">1-T</text>") && strstr(y23, "</tspan> [GeV]</text>"));
  /* The bins are a tenth of a decade wide, and the cut-off is at y = 0.001. */
  int curve[12][2], mark[3][2];
  cr_assert_eq(places_of(y23, "\"curve\"", curve, 12), 12);
  cr_assert_eq(places_of(y23, "\"y-ini\"", mark, 3), 2, "one mark in each panel");
  cr_expect_leq(abs(mark[0][0] - curve[10][0]), 1);
  free(html);
}

Test(compare, a_ratio_far_from_one_is_not_clipped) {
  const char *json =
      run_shell_ok("ktmerge compare" QUICK "--scheme ckkw-ll,ckkw-no-sudakov --y-ini 0.0005 "
                   "--y-cut 0.1 --json")
          .out;
  const char *row = strstr(json, "ckkw-no-sudakov");
  cr_expect_gt(json_number(row, "ratio", 2), 4);
  char *html = read_file("compare.html", NULL);
  int beyond[1][2];
  cr_expect_eq(places_of(strstr(html, "Durham 3-jet rate"), "\"beyond\"", beyond, 1), 0);
  free(html);
}

Test(compare, one_curve_has_no_ratio_to_itself) {
  run_shell_ok("ktmerge compare" QUICK "--scheme ckkw");
  char *html = read_file("compare.html", NULL);
  cr_expect(strstr(html, ">1-T</text>") && !strstr(html, ">ratio to"));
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
