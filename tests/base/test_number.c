#include "host/base/number.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static double number(const char *text, ktm_unit unit) {
  double value;
  return ktm_number_from_text(text, unit, &value) ? value : NAN;
}

Test(number, every_spelling_gives_the_same_bits) {
  static const char *const spellings[] = {"0.004", "4e-3", "4E-03", "4d-3", " +.004 ", "0.4%"};
  for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
    cr_expect_eq(number(spellings[i], KTM_UNIT_NONE), 0.004, "%s", spellings[i]);
  static const char *const powers[] = {"10^-2.4", "10**-2.4", "10^(-2.4)", "10^{-2.4}"};
  for (size_t i = 0; i < sizeof powers / sizeof *powers; i++)
    cr_expect_eq(number(powers[i], KTM_UNIT_NONE), pow(10, -2.4), "%s", powers[i]);
  cr_expect_eq(number("0.0911876 TeV", KTM_UNIT_GEV), 91.1876);
  cr_expect_eq(number("91187.6mev", KTM_UNIT_GEV), 91.1876);
}

Test(number, what_is_not_a_number_is_refused) {
  static const char *const texts[] = {
      "",     ".",     "-",   "1e",    "1e999",  "nan",   "inf", "0x10", "1,5",   "1 2",
      "1__0", "1.2.3", "10^", "10^(2", "10^999", "5 GeV", "1k",  "--1",  "1 % %", "1e99999999999"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
    cr_expect(isnan(number(texts[i], KTM_UNIT_NONE)), "%s", texts[i]);
}

Test(number, counts_are_exact) {
  static const struct {
    const char *text;
    uint64_t value;
  } cases[] = {{"0", 0},
               {"1.1M", 1100000},
               {"2.5 k", 2500},
               {"10G", 10000000000},
               {"1'000'000", 1000000},
               {"10^10", 10000000000},
               {"9007199254740993", 9007199254740993},
               {"18446744073709551615", UINT64_MAX}};
  uint64_t value;
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    cr_expect(ktm_count_from_text(cases[i].text, &value) && value == cases[i].value, "%s",
              cases[i].text);
  static const char *const bad[] = {"18446744073709551616", "1e20", "1.5", "1e-1", "-1", "10^0.5"};
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
    cr_expect_not(ktm_count_from_text(bad[i], &value), "%s", bad[i]);
}

Test(number, written_numbers_read_back) {
  unsigned short state[3] = {1, 2, 3};
  for (int i = 0; i < 2000; i++) {
    double value = ldexp(erand48(state) - 0.5, i % 400 - 200) / 3;
    cr_assert_eq(number(ktm_number_to_text(value).text, KTM_UNIT_NONE), value);
  }
  cr_expect_eq(strcmp(ktm_number_to_text(91.1876).text, "91.1876"), 0);
}
