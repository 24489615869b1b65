#include "host/base/number.h"

#include "host/base/names.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 80, LARGEST_EXPONENT = 9999 };

/* A number as its digits without a point, times a power of ten. Units then shift it exactly. */
typedef struct {
  char digits[LONGEST_NUMBER];
  int length, exponent;
  bool negative;
} decimal;

static const char *skip_spaces(const char *text) {
  return text + strspn(text, " \t");
}

static const char *scan_sign(const char *text, bool *negative) {
  /* A minus or a dash, as pasted from a paper. */
  bool is_typeset = strncmp(text, "\u2212", 3) == 0 || strncmp(text, "\u2013", 3) == 0;
  *negative = is_typeset || *text == '-';
  if (is_typeset) return text + 3;
  return text + (*text == '-' || *text == '+');
}

static bool separates_digits(const char *text) {
  if (*text == '_') return ktm_is_digit(text[1]);
  return (*text == ' ' || *text == '\'') && strspn(text + 1, "0123456789") == 3;
}

static const char *scan_digits(const char *text, decimal *number) {
  while (ktm_is_digit(*text) && number->length < LONGEST_NUMBER - 1) {
    number->digits[number->length++] = *text++;
    text += separates_digits(text);
  }
  return text;
}

static const char *scan_exponent(const char *text, decimal *number) {
  if (!*text || !strchr("eEdD", *text)) return text;
  bool negative;
  const char *end = scan_sign(text + 1, &negative);
  if (!ktm_is_digit(*end)) return text;
  int exponent = 0;
  while (ktm_is_digit(*end) && exponent < LARGEST_EXPONENT)
    exponent = 10 * exponent + (*end++ - '0');
  number->exponent += negative ? -exponent : exponent;
  return end;
}

/* Returns the rest of the text, or NULL if no number starts it. */
static const char *scan_decimal(const char *text, decimal *number) {
  *number = (decimal){0};
  text = scan_digits(scan_sign(skip_spaces(text), &number->negative), number);
  int whole_digits = number->length;
  if (*text == '.') text = scan_digits(text + 1, number);
  number->exponent = whole_digits - number->length;
  return number->length ? scan_exponent(text, number) : NULL;
}

/* With no decimal point in it, the text means the same in every locale. */
static double value_of(const decimal *number) {
  char text[LONGEST_NUMBER + 16];
  snprintf(text, sizeof text, "%se%d", number->digits, number->exponent);
  double size = strtod(text, NULL);
  return number->negative ? 0 - size : size;
}

/* Adds the power of ten that the rest of the text stands for. */
static bool scan_unit(const char *text, ktm_unit unit, int *exponent) {
  static const struct {
    const char *names;
    int first_exponent;
  } units[] = {[KTM_UNIT_NONE] = {"%", -2},
               [KTM_UNIT_COUNT] = {"k|m|g|t", 3},
               [KTM_UNIT_GEV] = {"kev|mev|gev|tev", -6}};
  char name[8] = "", more;
  int words = sscanf(text, "%7s %c", name, &more);
  if (words != 1) return words == EOF;
  int index = ktm_choice_index(units[unit].names, name);
  *exponent += units[unit].first_exponent + 3 * index;
  return index >= 0;
}

/* The text after "10^" or "10**", or NULL. */
static const char *after_power_sign(const char *text) {
  text = skip_spaces(text);
  if (strncmp(text, "10", 2) != 0) return NULL;
  text = skip_spaces(text + 2);
  if (*text == '^') return text + 1;
  return strncmp(text, "**", 2) == 0 ? text + 2 : NULL;
}

static bool power_from_text(const char *text, ktm_unit unit, double *value) {
  text = skip_spaces(text);
  int closing = *text == '(' ? ')' : (*text == '{' ? '}' : 0), shift = 0;
  decimal power;
  text = scan_decimal(text + (closing != 0), &power);
  if (!text || (closing && *text++ != closing) || !scan_unit(text, unit, &shift)) return false;
  *value = pow(10, value_of(&power) + shift);
  return isfinite(*value);
}

bool ktm_number_from_text(const char *text, ktm_unit unit, double *value) {
  const char *power = after_power_sign(text);
  if (power) return power_from_text(power, unit, value);
  decimal number;
  text = scan_decimal(text, &number);
  if (!text || !scan_unit(text, unit, &number.exponent)) return false;
  *value = value_of(&number);
  return isfinite(*value);
}

bool ktm_count_from_text(const char *text, uint64_t *value) {
  if (after_power_sign(text)) {
    double power;
    if (!ktm_number_from_text(text, KTM_UNIT_COUNT, &power)) return false;
    if (power != floor(power) || power > 1e19) return false;
    *value = (uint64_t)power;
    return true;
  }
  decimal number;
  text = scan_decimal(text, &number);
  if (!text || number.negative || !scan_unit(text, KTM_UNIT_COUNT, &number.exponent)) return false;
  int whole_digits = number.length + number.exponent;
  *value = 0;
  for (int i = 0; i < number.length || i < whole_digits; i++) {
    unsigned digit = i < number.length ? (unsigned)(number.digits[i] - '0') : 0;
    if (i >= whole_digits ? digit != 0 : *value > (UINT64_MAX - digit) / 10) return false;
    if (i < whole_digits) *value = 10 * *value + digit;
  }
  return true;
}

int ktm_numbers_from_text(const char *text, double *values, int capacity) {
  if (!*text) return 0;
  for (int count = 0; count < capacity; count++) {
    char item[LONGEST_NUMBER] = "";
    size_t length = strcspn(text, ",");
    if (length >= sizeof item) break;
    memcpy(item, text, length);
    if (!ktm_number_from_text(item, KTM_UNIT_NONE, &values[count])) break;
    if (!text[length]) return count + 1;
    text += length + 1;
  }
  return -1;
}

ktm_number_text ktm_number_to_text(double value) {
  ktm_number_text number;
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), previous = uselocale(plain);
  for (int digits = 6; digits <= 17; digits++) {
    snprintf(number.text, sizeof number.text, "%.*g", digits, value);
    if (strtod(number.text, NULL) == value) break;
  }
  uselocale(previous);
  if (plain) freelocale(plain);
  return number;
}

ktm_number_text ktm_number_rounded(double value, int digits) {
  char rounded[32];
  snprintf(rounded, sizeof rounded, "%.*e", digits - 1, value);
  return ktm_number_to_text(strtod(rounded, NULL));
}
