#include "host/settings/value.h"

#include "host/base/names.h"
#include "host/base/number.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

/* A value on its way into a field. */
typedef struct {
  const ktm_setting *row;
  const char *text;
  void *field;
  ktm_error *error;
} entry;

#define refuse(entry, format, ...)                                                                 \
  ktm_fail((entry)->error, KTM_BAD_INPUT, "%s: '%.80s' " format, (entry)->row->key, (entry)->text, \
           __VA_ARGS__)

static bool has_bounds(const ktm_setting *row) {
  return row->min != 0 || row->max != 0;
}

void ktm_describe_range(const ktm_setting *row, char *text, size_t size) {
  *text = 0;
  if (!has_bounds(row)) return;
  snprintf(text, size, "%.24s to %.24s%s", ktm_number_to_text(row->min).text,
           ktm_number_to_text(row->max).text, row->type == KTM_TYPE_ENERGY ? " GeV" : "");
}

static ktm_status check_range(const entry *value, double number) {
  const ktm_setting *row = value->row;
  if (!has_bounds(row) || (number >= row->min && number <= row->max)) return KTM_OK;
  char range[64];
  ktm_describe_range(row, range, sizeof range);
  bool is_list = row->type == KTM_TYPE_PAIR || row->type == KTM_TYPE_NUMBERS;
  return refuse(value, "is out of range: %s%s", range,
                is_list ? " for each number (a comma separates numbers; decimals take a point)"
                        : "");
}

static ktm_status refuse_number(const entry *value, const char *wanted) {
  if (!strchr(value->text, ',')) return refuse(value, "is not %s", wanted);
  return refuse(value,
                "is not %s: a comma is ambiguous; write decimals with a point (0.5) and "
                "thousands without a comma (1000 or 1_000)",
                wanted);
}

static ktm_status store_switch(const entry *value) {
  int index = ktm_choice_index("false|true|no|yes|off|on|0|1|n|y", value->text);
  if (index < 0) return refuse(value, "is not %s", "true or false");
  *(bool *)value->field = index % 2;
  return KTM_OK;
}

static ktm_status store_whole_number(const entry *value) {
  const char *point = strchr(value->text, '.');
  if (point && strlen(point) == 4 && strspn(point + 1, "0123456789") == 3)
    return refuse(value, "is ambiguous: %s", "write thousands without a point (1000 or 1_000)");
  uint64_t count;
  double number;
  if (ktm_number_from_text(value->text, KTM_UNIT_COUNT, &number))
    KTM_TRY(check_range(value, number));
  if (!ktm_count_from_text(value->text, &count))
    return refuse_number(value, "a whole number from 0 to 2^64 - 1");
  if (value->row->type == KTM_TYPE_COUNT) {
    *(uint64_t *)value->field = count;
    return KTM_OK;
  }
  if (count > INT_MAX) return refuse(value, "is out of range: 0 to %d", INT_MAX);
  *(int *)value->field = (int)count;
  return KTM_OK;
}

static ktm_status store_real(const entry *value) {
  bool is_energy = value->row->type == KTM_TYPE_ENERGY;
  double number;
  if (!ktm_number_from_text(value->text, is_energy ? KTM_UNIT_GEV : KTM_UNIT_NONE, &number))
    return refuse_number(value, is_energy ? "an energy such as 91.2, 91.2 GeV or 3 TeV"
                                          : "a number such as 0.004, 4e-3 or 10^-2.4");
  KTM_TRY(check_range(value, number));
  *(double *)value->field = number;
  return KTM_OK;
}

/* 1,5e-2 may be one number or two. */
static bool has_decimal_comma(const char *text) {
  static const char digits[] = "0123456789";
  for (const char *item = text; *item; item += strcspn(item, ",")) {
    item += strspn(item, ", ");
    const char *comma = item + strspn(item, digits);
    if (*comma != ',' || !strspn(comma + 1, digits)) continue;
    char next = comma[1 + strspn(comma + 1, digits)];
    if (next == 'e' || next == 'E') return true;
  }
  return false;
}

/* A pair goes to its field. A longer list is only checked: it is kept as text. */
static ktm_status store_numbers(const entry *value) {
  bool is_pair = value->row->type == KTM_TYPE_PAIR;
  double numbers[KTM_MAX_NUMBERS];
  int count = ktm_numbers_from_text(value->text, numbers, KTM_MAX_NUMBERS);
  if (is_pair && count != 2)
    return refuse(value, "is not %s", "two numbers with a comma between them, such as -0.8,0.3");
  if (count < 0) return refuse(value, "is not a list of up to %d numbers", KTM_MAX_NUMBERS);
  if (!is_pair && has_decimal_comma(value->text))
    return refuse(value, "is ambiguous: %s", "decimals take a point; between numbers write ', '");
  for (int i = 0; i < count; i++)
    KTM_TRY(check_range(value, numbers[i]));
  if (is_pair) memcpy(value->field, numbers, 2 * sizeof *numbers);
  return KTM_OK;
}

static ktm_status store_choice(const entry *value) {
  int index = ktm_choice_index(value->row->choices, value->text);
  if (index < 0) return refuse(value, "is not one of %s", value->row->choices);
  *(int *)value->field = index;
  return KTM_OK;
}

/* A row's `choices` narrow the quarks that it takes. */
static ktm_status store_flavours(const entry *value) {
  const char *allowed = value->row->choices ? value->row->choices : KTM_FLAVOUR_LETTERS;
  ktm_flavour_set set = 0;
  for (const char *at = ktm_same_name(value->text, "none") ? "" : value->text; *at; at++) {
    if (strchr(", ", *at)) continue;
    char letter[2] = {*at};
    if (ktm_choice_index(allowed, letter) < 0)
      return refuse(value, "is not a list of quarks from %s", allowed);
    set |= 2U << ktm_choice_index(KTM_FLAVOUR_LETTERS, letter);
  }
  *(ktm_flavour_set *)value->field = set;
  return KTM_OK;
}

/* One spelling, so that equal samples have equal headers. */
static void tidy_names(char *text) {
  char *end = text;
  for (const char *at = text; *at; at++) {
    char next = at[strspn(at, " ")];
    if (*at == ' ' && (end == text || end[-1] == ',' || next == ',' || !next)) continue;
    *end++ = ktm_plain_letter(*at);
  }
  *end = 0;
}

static ktm_status store_text(ktm_settings *settings, const entry *value, const char **field) {
  char *kept = ktm_settings_keep(settings, value->text);
  if (!kept) return ktm_out_of_memory(value->error);
  if (value->row->type == KTM_TYPE_NAMES) tidy_names(kept);
  *field = kept;
  return KTM_OK;
}

static ktm_status store_in_list(ktm_settings *settings, const entry *value, bool append) {
  ktm_text_list *list = value->field;
  int place = append ? list->count : 0;
  const bool is_file = value->row->type == KTM_TYPE_FILES;
  if (!*value->text) return refuse(value, "is not %s", is_file ? "a file name" : "a line");
  if (place == (is_file ? KTM_MAX_OUTPUTS : KTM_MAX_LINES))
    return refuse(value, "is one more than the %d allowed", place);
  KTM_TRY(store_text(settings, value, &list->item[place]));
  list->count = place + 1;
  return KTM_OK;
}

ktm_status ktm_value_store(ktm_settings *settings, const ktm_setting *row, const char *text,
                           bool append, ktm_error *error) {
  if (!text) return ktm_fail(error, KTM_BAD_INPUT, "%s: the value is missing", row->key);
  const entry value = {row, text, ktm_field(settings, row), error};
  if (strlen(text) > KTM_LONGEST_VALUE)
    return refuse(&value, "goes on for more than %d bytes", KTM_LONGEST_VALUE);
  switch (row->type) {
  case KTM_TYPE_SWITCH:
    return store_switch(&value);
  case KTM_TYPE_INT:
  case KTM_TYPE_COUNT:
    return store_whole_number(&value);
  case KTM_TYPE_REAL:
  case KTM_TYPE_ENERGY:
    return store_real(&value);
  case KTM_TYPE_PAIR:
    if (!row->initial && ktm_same_name(text, "none")) return ktm_value_reset(settings, row, error);
    return store_numbers(&value);
  case KTM_TYPE_CHOICE:
    return store_choice(&value);
  case KTM_TYPE_FLAVOURS:
    return store_flavours(&value);
  case KTM_TYPE_FILES:
  case KTM_TYPE_LINES:
    return store_in_list(settings, &value, append);
  default:
    if (row->type == KTM_TYPE_NUMBERS) KTM_TRY(store_numbers(&value));
    return store_text(settings, &value, value.field);
  }
}

ktm_status ktm_value_reset(ktm_settings *settings, const ktm_setting *row, ktm_error *error) {
  static const size_t sizes[] = {
      [KTM_TYPE_SWITCH] = sizeof(bool),         [KTM_TYPE_INT] = sizeof(int),
      [KTM_TYPE_COUNT] = sizeof(uint64_t),      [KTM_TYPE_REAL] = sizeof(double),
      [KTM_TYPE_ENERGY] = sizeof(double),       [KTM_TYPE_PAIR] = sizeof(double[2]),
      [KTM_TYPE_CHOICE] = sizeof(int),          [KTM_TYPE_FLAVOURS] = sizeof(ktm_flavour_set),
      [KTM_TYPE_FILES] = sizeof(ktm_text_list), [KTM_TYPE_LINES] = sizeof(ktm_text_list)};
  if (row->initial) return ktm_value_store(settings, row, row->initial, false, error);
  if (ktm_holds_text(row))
    *(const char **)ktm_field(settings, row) = "";
  else
    memset(ktm_field(settings, row), 0, sizes[row->type]);
  return KTM_OK;
}
