/* Numbers, escapes and lines, each against the C library or the written-out answer. */
#include "host/base/escape.h"
#include "host/io/decimal_column.h"
#include "host/io/lines.h"
#include "tests/io/sample.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

TestSuite(text, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static bool written_well(double value) {
  char text[KTM_NUMBER_ROOM], again[KTM_NUMBER_ROOM], *end;
  *ktm_put_real(text, value) = '\0';
  double read = strtod(text, &end);
  *ktm_put_real(again, read) = '\0';
  double last_digit = pow(10, floor(log10(fabs(value)) + 1e-14) - 11);
  return !*end && fabs(read - value) <= 0.501 * last_digit && strcmp(text, again) == 0 &&
         ktm_as_written(value) == read;
}

Test(text, reals_have_12_digits_and_survive_a_second_trip) {
  unsigned short seed[3] = {4, 5, 6};
  for (int i = 0; i < 100000; i++) {
    double value = (i % 2 ? -1 : 1) * pow(10, 30 * erand48(seed) - 15);
    if (!written_well(value)) cr_assert_fail("%.17g", value);
  }
  for (int decade = -12; decade <= 14; decade++)
    for (int step = -100; step <= 100; step++) {
      double value = pow(10, decade) * (1 + 1e-14 * step);
      if (!written_well(value)) cr_assert_fail("%.17g", value);
    }
  char text[8 * KTM_NUMBER_ROOM], *end = text;
  const double values[] = {-0.0, 100, -4.8, 0.001, 2.0 / 3, 1e-300};
  for (int i = 0; i < 6; i++)
    end = ktm_put_real(end, values[i]);
  *end = '\0';
  cr_assert_str_eq(text, " 0 100 -4.8 0.001 0.666666666667 1.00000000000e-300");
}

Test(text, a_column_has_the_text_of_its_numbers) {
  enum { MOST = 300 };
  unsigned short seed[3] = {7, 8, 9};
  const double special[] = {0, -0.0, 1, 100, 0.5, 1e-6, 99999999, 1e8, 1e-300, INFINITY, NAN};
  ktm_decimal_column column = {0};
  for (size_t count = 0; count < MOST; count++) {
    double values[MOST];
    for (size_t i = 0; i < count; i++) {
      const double power = pow(10, (int)(nrand48(seed) % 18) - 8);
      const double digits = floor(pow(10, 13 * erand48(seed)));
      const double near[] = {power * erand48(seed), power * (1 + 2e-12 * (erand48(seed) - 0.5)),
                             digits / pow(10, (int)(nrand48(seed) % 18)),
                             nextafter(floor(power * erand48(seed)) + 1, 0),
                             special[nrand48(seed) % 11]};
      values[i] = (i % 2 ? -1 : 1) * near[i % 5];
    }
    cr_assert(ktm_spell_column(values, count, &column));
    for (size_t i = 0; i < count; i++) {
      char text[KTM_NUMBER_ROOM], expected[KTM_NUMBER_ROOM];
      *ktm_put_spelled(text, &column, i) = *ktm_put_real(expected, values[i]) = '\0';
      if (strcmp(text, expected) != 0) cr_assert_fail("%s is not %s", text, expected);
    }
  }
  ktm_buffer_free(&column.memory);
}

Test(text, small_reals_are_those_of_printf) {
  unsigned short seed[3] = {4, 5, 6};
  for (int i = 0; i < 30000; i++) {
    const double near[] = {pow(10, -6 - 16 * erand48(seed)),
                           ldexp(1 + floor(i / 180.0), -27 - i / 3 % 60),
                           pow(10, -7 - i / 3 % 15) * (1 - 2e-12 * erand48(seed))};
    char text[KTM_NUMBER_ROOM], expected[KTM_NUMBER_ROOM];
    *ktm_put_real(text, near[i % 3]) = '\0';
    snprintf(expected, sizeof expected, " %.11e", near[i % 3]);
    if (near[i % 3] < 1e-6 && strcmp(text, expected) != 0)
      cr_assert_fail("%s is not %s", text, expected);
  }
}

Test(text, exact_reals_are_the_shortest_that_printf_gives) {
  unsigned short seed[3] = {4, 5, 6};
  for (int i = 0; i < 30000; i++) {
    const double any = exp(50 * erand48(seed) - 14),
                 near[] = {any, ktm_as_written(any), ldexp(1, i / 5 % 70 - 18),
                           pow(10, i / 5 % 22 - 6), floor(any) + 0.5};
    const double value = nextafter(near[i % 5], (double[]){0, near[i % 5], INFINITY}[i / 770 % 3]);
    char text[KTM_NUMBER_ROOM], expected[KTM_NUMBER_ROOM];
    *ktm_put_exact_real(text, -value) = '\0';
    for (int digits = 17; digits >= 15; digits--) {
      char tried[KTM_NUMBER_ROOM];
      snprintf(tried, sizeof tried, " %.*g", digits, -value);
      if (strtod(tried, NULL) == -value) memcpy(expected, tried, sizeof tried);
    }
    if (strcmp(text, expected) != 0) cr_assert_fail("%s is not %s", text, expected);
  }
}

Test(text, exact_reals_keep_every_bit_in_few_digits) {
  unsigned short seed[3] = {1, 2, 3};
  char text[8 * KTM_NUMBER_ROOM], *end = text;
  for (int i = 0; i < 20000; i++) {
    const double value = (i % 2 ? -1 : 1) * pow(10, 600 * erand48(seed) - 300);
    *ktm_put_exact_real(text, value) = '\0';
    if (strtod(text, NULL) != value) cr_assert_fail("%s", text);
  }
  const double values[] = {100, -4.8, 1e-300, 2.0 / 3, 0.1 + 0.2, INFINITY};
  for (int i = 0; i < 6; i++)
    end = ktm_put_exact_real(end, values[i]);
  *end = '\0';
  cr_assert_str_eq(text, " 100 -4.8 1e-300 0.6666666666666666 0.30000000000000004 inf");
}

Test(text, integers_match_printf) {
  for (long long value = -1100; value <= 1101; value++) {
    long long tried = value <= 1100 ? value : INT64_MIN;
    char text[KTM_NUMBER_ROOM], expected[KTM_NUMBER_ROOM];
    *ktm_put_integer(text, tried) = '\0';
    snprintf(expected, sizeof expected, " %lld", tried);
    if (strcmp(text, expected) != 0) cr_assert_fail("%s for%s", text, expected);
  }
}

Test(text, reals_are_read_as_strtod_reads_them) {
  unsigned short seed[3] = {7, 8, 9};
  for (int i = 0; i < 50000; i++) {
    char text[96];
    snprintf(text, sizeof text, i % 2 ? "%+.*e" : "%.*f", i % 23, pow(10, 60 * erand48(seed) - 30));
    const char *cursor = text;
    double value;
    if (!ktm_take_real(&cursor, &value) || value != strtod(text, NULL)) cr_assert_fail("%s", text);
  }
  const char *fortran = "0.15D+03\t-.5d-1 0.25-103 7.";
  const double expected[] = {150, -0.05, 0.25e-103, 7};
  double value;
  for (int i = 0; i < 4; i++)
    cr_assert(ktm_take_real(&fortran, &value) && value == expected[i]);
  const char *bad[] = {"", "-", ".", "1,5", "1e", "1.0-2.0", "nan", "1e999", "0x10", "******"};
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
    cr_assert(!ktm_take_real(&bad[i], &value), "%s", bad[i]);
}

Test(text, integers_are_read_in_any_notation) {
  const char *text = "0 -11\t+21 999999999 -1000010020 2147483647 5.0 1e2";
  const int32_t expected[] = {0, -11, 21, 999999999, -1000010020, INT32_MAX, 5, 100};
  int32_t value;
  for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
    cr_assert(ktm_take_integer(&text, &value) && value == expected[i], "number %zu", i);
  const char *bad[] = {"", "-", "--1", "1.5", "12x", "2147483648", "4294967297"};
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
    cr_assert(!ktm_take_integer(&bad[i], &value), "%s", bad[i]);
}

Test(text, escapes_keep_text_as_text) {
  const char *text = "<\"a'&\\\x01\n\xC3\xA9\xE9\xED\xA0";
  ktm_buffer out = {0};
  ktm_escape_xml_attribute(&out, text);
  ktm_escape_quoted(&out, text);
  cr_assert_str_eq(out.data, "&lt;&quot;a&apos;&amp;\\\uFFFD\n\u00E9\uFFFD\uFFFD\uFFFD"
                             "\"<\\\"a'&\\\\\\u0001\\u000a\u00E9\uFFFD\uFFFD\uFFFD\"");
  ktm_buffer_free(&out);
  char escaped[] = "&amp;lt; &gt; &unknown; &";
  ktm_unescape_xml(escaped);
  cr_assert_str_eq(escaped, "&lt; > &unknown; &");
}

static ktm_status join_lines(const char *path, ktm_buffer *text, ktm_error *error) {
  ktm_lines *lines = NULL;
  ktm_status status = ktm_lines_open(path, NULL, &lines, error);
  for (char *line = ""; status == KTM_OK && line;) {
    status = ktm_lines_next(lines, &line, error);
    if (line) ktm_buffer_printf(text, "%s\n", line);
  }
  ktm_lines_free(lines);
  return status;
}

Test(text, every_encoding_and_line_end_gives_the_same_lines) {
  /* Long enough that characters and CRLF pairs straddle the blocks. */
  ktm_buffer clean = {0};
  for (int i = 0; i < 40000; i++)
    ktm_buffer_printf(&clean, "%s\n", i % 7 == 3 ? "" : (i % 3 ? "x\U0001F600\u00E9" : "ab"));
  write_text_file("clean", clean.data);
  const char *const filters[] = {"sed 's/$/\\r/'",
                                 "tr '\\n' '\\r'",
                                 "head -c -1",
                                 "(printf '\\357\\273\\277'; cat)",
                                 "iconv -f UTF-8 -t UTF-16BE",
                                 "iconv -f UTF-8 -t UTF-32",
                                 "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16 | gzip"};
  for (size_t i = 0; i < sizeof filters / sizeof *filters; i++) {
    run_shell_ok("cat clean | %s >variant", filters[i]);
    ktm_buffer text = {0};
    ktm_error error;
    expect_ok(join_lines("variant", &text, &error));
    cr_assert(text.data && strcmp(text.data, clean.data) == 0, "%s", filters[i]);
    ktm_buffer_free(&text);
  }
  ktm_buffer_free(&clean);
}

Test(text, what_is_not_text_is_refused_with_its_line) {
  const char *const cases[][2] = {
      {"printf 'first\\nb\\0c\\n'", "bad:2: a NUL byte"},
      {"echo; head -c 3000000 /dev/zero | tr '\\0' x", "bad:2: the line is longer than"},
      {"seq 9999 | gzip | head -c 999", "bad is cut off"},
      {"seq 9999 | gzip | tr a b", "damaged"},
      {"printf '\\3757zXZ\\0'", "xz"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    run_shell_ok("(%s) >bad", cases[i][0]);
    ktm_buffer text = {0};
    ktm_error error;
    expect_refusal(join_lines("bad", &text, &error), KTM_BAD_INPUT, cases[i][1]);
    ktm_buffer_free(&text);
  }
}
