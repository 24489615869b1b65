/* The C library's iconv is the reference. */
#include "host/base/unicode.h"

#include <criterion/criterion.h>
#include <iconv.h>
#include <stdint.h>

/* Returns the bytes that it took, and leaves in `room` those that it did not fill. */
static size_t convert(iconv_t converter, const char *text, size_t bytes, char *out, size_t *room) {
  size_t left = bytes;
  iconv(converter, (char **)&text, &left, &out, room);
  return bytes - left;
}

Test(unicode, a_character_is_well_formed_if_iconv_takes_it) {
  iconv_t converter = iconv_open("UTF-32LE", "UTF-8");
  cr_assert_neq((intptr_t)converter, -1);
  static const char tails[][2] = {"\x80\x80", "\xBF\xBF", "\x80\x7F", "\xC0\x80", {0, 0}};
  for (int start = 0; start < 1 << 16; start++)
    for (size_t k = 0; k < sizeof tails / sizeof *tails; k++) {
      char text[] = {(char)(start >> 8), (char)start, tails[k][0], tails[k][1]}, one[4];
      const size_t taken = convert(converter, text, 4, one, &(size_t){sizeof one});
      if (ktm_utf8_length(text) != taken) cr_assert_fail("%04x with tail %zu", start, k);
    }
  iconv_close(converter);
}

Test(unicode, each_wide_encoding_is_known_with_and_without_its_mark) {
  static const char *const names[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  static const char *const texts[] = {"ab", "#\u4e2d", KTM_UTF8_BYTE_ORDER_MARK "\u00e9"};
  for (int i = 0; i < 4; i++)
    for (int k = 0; k < 3; k++) {
      iconv_t converter = iconv_open(names[i], "UTF-8");
      char wide[16];
      size_t room = sizeof wide;
      convert(converter, texts[k], strlen(texts[k]), wide, &room);
      iconv_close(converter);
      cr_expect_str_eq(ktm_wide_encoding(wide, sizeof wide - room), names[i]);
      cr_expect_null(ktm_wide_encoding(texts[k], strlen(texts[k])));
    }
  cr_expect_null(ktm_wide_encoding("\0\0\0", 4));
}
