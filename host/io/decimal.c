#include "host/io/decimal.h"

#include "host/base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { DIGITS = 12, EXACT_POWERS = 23, LONGEST_NUMBER = 80 };

/* "000" to "999". */
#define TEN(first, prefix)                                                                         \
  first(prefix "0"), first(prefix "1"), first(prefix "2"), first(prefix "3"), first(prefix "4"),   \
      first(prefix "5"), first(prefix "6"), first(prefix "7"), first(prefix "8"),                  \
      first(prefix "9")
#define UNITS(p) p "0", p "1", p "2", p "3", p "4", p "5", p "6", p "7", p "8", p "9"
#define TENS(prefix) TEN(UNITS, prefix)
const char ktm_digit_groups[1000][4] = {TENS("0"), TENS("1"), TENS("2"), TENS("3"), TENS("4"),
                                        TENS("5"), TENS("6"), TENS("7"), TENS("8"), TENS("9")};

static const double power_of_ten[EXACT_POWERS] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

char *ktm_put_long_integer(char *out, int64_t value) {
  char digits[20], *end = digits + sizeof digits, *first = end;
  uint64_t size = value < 0 ? -(uint64_t)value : (uint64_t)value;
  do
    *--first = (char)('0' + size % 10);
  while (size /= 10);
  *out++ = ' ';
  if (value < 0) *out++ = '-';
  return ktm_put_bytes(out, first, (size_t)(end - first));
}

/* Characters in a register, the first one lowest: their order in memory too. */
typedef unsigned __int128 characters;
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "characters are stored lowest first");

static uint64_t six_digits(uint32_t value) {
  uint32_t high, low;
  memcpy(&high, ktm_digit_groups[value / 1000], sizeof high);
  memcpy(&low, ktm_digit_groups[value % 1000], sizeof low);
  return high | (uint64_t)low << 24;
}

/* `decade` is the power of ten of the first of the DIGITS digits. There is no branch on it, because
 * momenta vary too much for one to be predicted. */
static char *put_fixed(char *out, uint64_t digits, int decade) {
  const uint64_t zeros = 0x3030303030303030, six_zeros = zeros >> 16;
  uint64_t high = six_digits((uint32_t)(digits / 1000000)), low = six_digits(digits % 1000000);
  characters text = high | (characters)low << 48;
  int significant = low != six_zeros ? 14 - __builtin_clzll(low ^ six_zeros) / 8
                                     : 8 - __builtin_clzll(high ^ six_zeros) / 8;
  int below_one = decade < 0, whole = (decade + 1) & (below_one - 1), point = whole + below_one;
  uint64_t start = zeros ^ ((zeros ^ (uint64_t)text) & (uint64_t)(below_one - 1));
  characters fraction = text >> 8 * whole;
  char *first = out + point + whole - decade;
  memcpy(out, &start, sizeof start);
  out[point] = '.';
  memcpy(first, &fraction, sizeof fraction);
  return significant > whole ? first + significant - whole : out + point;
}

/* Slow. Only the decimal point depends on the locale, so it is replaced. */
static char *put_by_printf(char *out, double size) {
  char text[KTM_NUMBER_ROOM];
  snprintf(text, sizeof text, "%.*e", DIGITS - 1, size);
  if (!isfinite(size)) return stpcpy(out, text);
  *out++ = text[0];
  *out++ = '.';
  return stpcpy(out, strrchr(text, 'e') - (DIGITS - 1));
}

/* The power of ten of a number's first digit, or the one below. 1233/4096 is log10(2). */
static int decade_or_less(double size) {
  uint64_t bits;
  memcpy(&bits, &size, sizeof bits);
  return (((int)(bits >> 52) - 1023) * 1233) >> 12;
}

/* The same text as printf's. Short flights and the remainders of sums are frequent, and for those
 * the product of the 53 bits and a power of five is exact in 128 bits. */
static __attribute__((noinline)) char *put_with_exponent(char *out, double size) {
  if (!(size > 1e-20 && size < 1e-6)) return put_by_printf(out, size);
  int exponent, decade = decade_or_less(size);
  unsigned __int128 product = (uint64_t)(frexp(size, &exponent) * 0x1p53);
  for (int fives = DIGITS - 1 - decade; fives > 0; fives--)
    product *= 5;
  const int shift = 53 - exponent - (DIGITS - 1 - decade);
  /* Twice the digits, so that the last bit tells whether the rest is a half or more. */
  uint64_t doubled = (uint64_t)(product >> (shift - 1));
  const uint64_t limit = (uint64_t)power_of_ten[DIGITS];
  if (doubled + 1 >= 2 * limit) {
    doubled /= 10;
    decade++;
  }
  /* There is no tie: below 1e-6 a double whose decimals end has more than 13 digits. */
  const uint64_t digits = (doubled + 1) / 2;
  const uint64_t high = six_digits((uint32_t)(digits / 1000000)),
                 low = six_digits(digits % 1000000);
  memcpy(out + 1, &high, sizeof high);
  memcpy(out + 7, &low, sizeof low);
  out[0] = out[1];
  out[1] = '.';
  return ktm_put_bytes(ktm_put_literal(out + DIGITS + 1, "e-"), ktm_digit_groups[-decade] + 1, 2);
}

char *ktm_put_real(char *out, double value) {
  if (value == 0) return ktm_put_literal(out, " 0");
  *out++ = ' ';
  *out = '-';
  out += value < 0;
  double size = fabs(value);
  if (!(size >= KTM_LEAST_FIXED_REAL && size < KTM_BEYOND_FIXED_REALS))
    return put_with_exponent(out, size);
  int decade = decade_or_less(size);
  decade += size * power_of_ten[DIGITS - 1 - decade] >= power_of_ten[DIGITS] - 0.5;
  double digits = size * power_of_ten[DIGITS - 1 - decade] + 0.5;
  return put_fixed(out, (uint64_t)(int64_t)digits, decade);
}

/* digits / 10^decimals, without zeros at its end. */
static char *put_with_point(char *out, uint64_t digits, int decimals) {
  for (; decimals > 0 && digits % 10 == 0; decimals--)
    digits /= 10;
  char text[KTM_NUMBER_ROOM], *const end = text + sizeof text, *first = end;
  for (int place = 0; digits > 0 || place <= decimals; place++, digits /= 10) {
    if (place == decimals && place > 0) *--first = '.';
    *--first = (char)('0' + digits % 10);
  }
  return ktm_put_bytes(out, first, (size_t)(end - first));
}

/* The size is bits / 2^shift, so its product with a power of ten is exact in 128 bits. Digits give
 * it back if they lie within half of its last place; below a power of two that place is halved. */
static char *put_exact_without_exponent(char *out, double size) {
  typedef unsigned __int128 wide;
  int exponent;
  const uint64_t bits = (uint64_t)(frexp(size, &exponent) * 0x1p53);
  const int shift = 53 - exponent;
  int decimals = 0;
  wide power = 1;
  for (; (bits * power) >> shift < (uint64_t)power_of_ten[DBL_DIG - 1]; decimals++)
    power *= 10;
  for (int count = DBL_DIG;; count++, decimals++, power *= 10) {
    const wide product = bits * power, unit = (wide)1 << shift, rest = product & (unit - 1);
    const uint64_t below = (uint64_t)(product >> shift);
    const bool up = 2 * rest + (below & 1) > unit;
    const wide miss = up ? 2 * (unit - rest) : (bits == 1ULL << 52 ? 4 : 2) * rest;
    if (count == DBL_DECIMAL_DIG || miss < power) return put_with_point(out, below + up, decimals);
  }
}

/* Fewer than DBL_DIG digits need no try of their own: %g drops the zeros at the end. */
char *ktm_put_exact_real(char *out, double value) {
  const double size = fabs(value);
  if (size == 0 || (size >= 1e-4 && size < 1e14)) {
    out = signbit(value) ? ktm_put_literal(out, " -") : ktm_put_literal(out, " ");
    return size == 0 ? ktm_put_literal(out, "0") : put_exact_without_exponent(out, size);
  }
  char text[KTM_NUMBER_ROOM];
  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
    snprintf(text, sizeof text, " %.*g", digits, value);
    if (digits == DBL_DECIMAL_DIG || strtod(text, NULL) == value) break;
  }
  const size_t whole = strspn(text, " -0123456789");
  if (!isfinite(value) || !text[whole] || text[whole] == 'e') return stpcpy(out, text);
  /* The locale's decimal point may be several bytes. */
  out = ktm_put_literal(ktm_put_bytes(out, text, whole), ".");
  return stpcpy(out, text + whole + strcspn(text + whole, "0123456789"));
}

static bool is_sign(char character) {
  return character == '-' || character == '+';
}
static bool ends_word(char character) {
  return (unsigned char)character <= ' ';
}

/* A number as written: significand * 10^exponent. */
typedef struct {
  char digits[LONGEST_NUMBER + 16];
  int count, exponent;
  uint64_t significand; /* wraps beyond 19 digits */
} written_number;

static const char *take_digits(const char *text, written_number *number) {
  /* In locals, since a store of a char could change any member. */
  int count = number->count;
  uint64_t significand = number->significand;
  for (char digit; ktm_is_digit(digit = *text) && count < LONGEST_NUMBER; text++) {
    number->digits[count++] = digit;
    significand = 10 * significand + (uint64_t)(digit - '0');
  }
  number->count = count;
  number->significand = significand;
  return text;
}

/* Returns `text` itself if no exponent follows. */
static const char *take_exponent(const char *text, written_number *number) {
  bool letter = (*text | 0x20) == 'e' || (*text | 0x20) == 'd';
  const char *sign = text + letter, *first = sign + is_sign(*sign), *end = first;
  int size = 0;
  for (; ktm_is_digit(*end) && size < 10000; end++)
    size = 10 * size + (*end - '0');
  /* Fortran drops the letter only to make room for a third digit. */
  if (letter ? end == first : (!is_sign(*sign) || end - first != 3)) return text;
  number->exponent += *sign == '-' ? -size : size;
  return end;
}

static double value_of(written_number *number) {
  int exponent = number->exponent;
  /* Both factors are exact, so one operation rounds correctly (Clinger, PLDI 1990). */
  if (number->count <= 19 && number->significand < 1ULL << 53 && abs(exponent) < EXACT_POWERS)
    return exponent < 0 ? (double)number->significand / power_of_ten[-exponent]
                        : (double)number->significand * power_of_ten[exponent];
  /* Without a decimal point, the locale has no say. */
  char *end = number->digits + number->count, *text_end = ktm_put_long_integer(end, exponent);
  *end = 'e';
  *text_end = '\0';
  return strtod(number->digits, NULL);
}

bool ktm_take_real(const char **cursor, double *value) {
  const char *sign = ktm_skip_blanks(*cursor);
  written_number number;
  number.count = number.exponent = 0;
  number.significand = 0;
  const char *text = take_digits(sign + is_sign(*sign), &number);
  if (*text == '.') {
    int whole = number.count;
    text = take_digits(text + 1, &number);
    number.exponent = whole - number.count;
  }
  if (!ends_word(*text)) text = take_exponent(text, &number);
  if (number.count == 0 || !ends_word(*text)) return false;
  double size = value_of(&number);
  if (!isfinite(size)) return false;
  *value = *sign == '-' ? -size : size;
  *cursor = text;
  return true;
}

/* Up to nine digits cannot overflow. */
static bool take_short_integer(const char **cursor, int32_t *value) {
  const char *sign = ktm_skip_blanks(*cursor), *first = sign + (*sign == '-'), *end = first;
  int32_t size = 0;
  for (; ktm_is_digit(*end) && end - first < 9; end++)
    size = 10 * size + (*end - '0');
  if (end == first || !ends_word(*end)) return false;
  *value = *sign == '-' ? -size : size;
  *cursor = end;
  return true;
}

bool ktm_take_integer(const char **cursor, int32_t *value) {
  if (take_short_integer(cursor, value)) return true;
  const char *text = *cursor;
  double real;
  if (!ktm_take_real(&text, &real) || fabs(real) > INT32_MAX || real != (int32_t)real) return false;
  *value = (int32_t)real;
  *cursor = text;
  return true;
}

double ktm_as_written(double value) {
  char text[KTM_NUMBER_ROOM] = "";
  const char *cursor = text;
  *ktm_put_real(text, value) = '\0';
  ktm_take_real(&cursor, &value);
  return value;
}
