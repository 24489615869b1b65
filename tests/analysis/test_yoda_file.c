/* The public reader. tests/companion sets it against YODA's own. */
#include "ktmerge/yoda.h"
#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

TestSuite(yoda_file, .init = enter_temporary_folder, .fini = leave_temporary_folder);

#define OBJECT(type, data)                                                                         \
  "BEGIN YODA_" type " /a\nTitle: 'it''s'\n---\n" data "END YODA_" type "\n"

static ktm_yoda_file *file_with(const char *text) {
  ktm_yoda_file *file;
  ktm_error error;
  write_text_file("a.yoda", text);
  cr_assert_eq(ktm_yoda_file_read("a.yoda", &file, &error), KTM_OK, "%s", error.message);
  return file;
}

Test(yoda_file, both_versions_of_a_histogram_give_the_same_bins) {
  ktm_yoda_file *file =
      file_with(OBJECT("HISTO1D_V2", "Total Total 9 19 0 0 5\nUnderflow Underflow 1 1 0 0 1\n"
                                     "Overflow Overflow 0 0 0 0 0\n0 2 8 16 0 0 4\n")
                    OBJECT("HISTO1D_V3", "Edges(A1): [0, 2]\n1 1 0 0 1\n8 16 0 0 4\n0 0 0 0 0\n"));
  for (size_t i = 0; i < 2; i++) {
    const ktm_yoda_object *object = ktm_yoda_object_at(file, i);
    cr_assert(ktm_yoda_axis_count(object) == 1 && ktm_yoda_bin_count(object) == 3);
    cr_expect_str_eq(ktm_yoda_path(object), "/a");
    cr_expect_str_eq(ktm_yoda_annotation(object, "Title"), "it's");
    double low[3], x[3], high[3], value[3], error[3], entries[3];
    ktm_yoda_get_axis(object, 0, low, x, high);
    ktm_yoda_get_column(object, KTM_YODA_VALUE, value);
    ktm_yoda_get_column(object, KTM_YODA_ERROR_UP, error);
    ktm_yoda_get_column(object, KTM_YODA_ENTRIES, entries);
    cr_expect(low[0] == -INFINITY && x[1] == 1 && low[2] == 2 && high[2] == INFINITY);
    cr_expect(value[1] == 4 && error[1] == 2 && entries[0] == 1 && entries[1] == 4);
  }
  cr_expect_null(ktm_yoda_object_at(file, 2));
  ktm_yoda_file_free(file);
}

Test(yoda_file, an_estimate_has_its_labels_and_total_errors_and_no_masked_bin) {
  ktm_yoda_file *file = file_with(
      OBJECT("BINNEDESTIMATE<S>_V3", "Edges(A1): [\"0.5\", \"gone\", \"a, [b]\"]\nMaskedBins: [2]\n"
                                     "ErrorLabels: [\"stat\", \"sys\"]\nnan --- --- --- ---\n"
                                     "7 -3 5 12 -4\n0 0 0 0 0\n9 -1 1 --- ---\n"));
  const ktm_yoda_object *object = ktm_yoda_object_at(file, 0);
  cr_assert_eq(ktm_yoda_bin_count(object), 2);
  cr_expect_str_eq(ktm_yoda_label(object, 0, 1), "a, [b]");
  double low[2], x[2], high[2], down[2], up[2];
  ktm_yoda_get_axis(object, 0, low, x, high);
  ktm_yoda_get_column(object, KTM_YODA_ERROR_DOWN, down);
  ktm_yoda_get_column(object, KTM_YODA_ERROR_UP, up);
  cr_expect(x[0] == 0.5 && isnan(x[1]) && down[0] == 5 && up[0] == 13 && up[1] == 1);
  ktm_yoda_file_free(file);
}

Test(yoda_file, damage_is_refused_with_its_cause) {
  const char *const cases[][2] = {
      {"<html>\n", "not YODA"},
      {"BEGIN YODA_COUNTER_V3 /a\n---\n1 1 1\n", "cut off"},
      {OBJECT("TREE_V3", ""), "YODA_TREE_V3"},
      {OBJECT("COUNTER_V3", "1 1,5 1\n"), "'1,5' is not a number"},
      {OBJECT("COUNTER_V3", "1 1\n"), "expected 3 numbers"},
      {OBJECT("ESTIMATE1D_V3", "1\n"), "edges of axis 1"},
      {OBJECT("ESTIMATE1D_V3", "Edges(A1): [1, 0]\n"), "rising"},
      {OBJECT("ESTIMATE1D_V3", "Edges(A1): [0, 1]\n1\n2\n"), "2 rows, but 3 bins"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    ktm_yoda_file *file;
    ktm_error error;
    write_text_file("a.yoda", cases[i][0]);
    cr_assert_eq(ktm_yoda_file_read("a.yoda", &file, &error), KTM_BAD_INPUT, "%s", cases[i][0]);
    cr_expect(!file && strstr(error.message, "a.yoda") && strstr(error.message, cases[i][1]), "%s",
              error.message);
  }
}
