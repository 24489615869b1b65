/* The factors of apacic and of rescale come from the warm-up, so no number of events shrinks their
 * errors. With a rough warm-up and many events they are most of what scatters over seeds. */
#include "ktmerge/compare.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>

#define ROUGH_WARM_UP "--max-partons 4 --y-ini 0.01 --no-shower --normalisation-error 0.2 "
enum { SEEDS = 24 };

Test(factor_errors, are_in_the_ratios_and_fractions_of_compare) {
  const char *const choices[] = {"--scheme ckkw-highest,apacic", "--scheme apacic,ckkw-highest"};
  for (int i = 0; i < 2; i++) {
    ktm_estimate total[SEEDS], ratio[SEEDS], fraction[SEEDS];
    for (int seed = 0; seed < SEEDS; seed++) {
      ktm_settings *settings = given_settings(
          KTM_COMMAND_COMPARE,
          ROUGH_WARM_UP "--threads 1 --report none --y-cut 0.01 --events 30k --seed %d %s", seed,
          choices[i]);
      ktm_comparison *comparison;
      cr_assert_eq(ktm_comparison_alloc(settings, NULL, &comparison, NULL), KTM_OK);
      cr_assert_eq(comparison->pass_count, 1);
      total[seed] = comparison->rows[1].cross_section.to_first_scheme;
      ratio[seed] = comparison->rows[1].fraction[0][1].to_first_scheme;
      fraction[seed] = comparison->rows[1 - i].fraction[0][1].absolute;
      ktm_comparison_free(comparison);
      ktm_settings_free(settings);
    }
    expect_true_errors(total, SEEDS);
    expect_true_errors(ratio, SEEDS);
    expect_true_errors(fraction, SEEDS);
  }
}
