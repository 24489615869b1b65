/* The errors of ratios within a pass and between passes, over seeds enough to tell a quarter. */
#include "ktmerge/compare.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>

enum { SEEDS = 120 };
enum { CROSS_SECTION_OF_SCAN, FRACTION_OF_SCAN, FRACTION_OF_SCHEME, RATIOS };

static void measure_ratios(int seed, ktm_estimate ratios[RATIOS][SEEDS]) {
  /* Each pass takes the next seed. */
  ktm_settings *settings = given_settings(
      KTM_COMMAND_COMPARE,
      "--threads 1 --max-partons 3 --no-shower --normalisation-error 0.02 -n 500 --report none "
      "--scheme ckkw,ckkw-cmw --scan-y-ini 0.01,0.008 --y-cut 0.02 --seed %d",
      2 * seed);
  ktm_comparison *comparison;
  ktm_error error;
  cr_assert_eq(ktm_comparison_alloc(settings, NULL, &comparison, &error), KTM_OK, "%s",
               error.message);
  const ktm_comparison_row *second_point = &comparison->rows[2];
  ratios[CROSS_SECTION_OF_SCAN][seed] = second_point->cross_section.to_first_point;
  ratios[FRACTION_OF_SCAN][seed] = second_point->fraction[0][1].to_first_point;
  ratios[FRACTION_OF_SCHEME][seed] = second_point[1].fraction[0][1].to_first_scheme;
  ktm_comparison_free(comparison);
  ktm_settings_free(settings);
}

Test(ratio_errors, give_pulls_of_unit_width) {
  ktm_estimate found[RATIOS][SEEDS];
  for (int seed = 0; seed < SEEDS; seed++)
    measure_ratios(seed, found);
  for (int ratio = 0; ratio < RATIOS; ratio++)
    expect_true_errors(found[ratio], SEEDS);
}
