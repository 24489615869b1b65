#include "host/base/escape.h"
#include "host/base/number.h"
#include "host/settings/card.h"
#include "host/settings/value.h"

#include <inttypes.h>
#include <string.h>

/* Quoted, unless YAML takes the text as it stands. */
static void write_text(const char *text, ktm_buffer *card) {
  static const char plain[] = "abcdefghijklmnopqrstuvwxyz0123456789-.=/";
  if (*text >= 'a' && *text <= 'z' && !text[strspn(text, plain)] && strcmp(text, "null") != 0)
    ktm_buffer_printf(card, "%s", text);
  else
    ktm_escape_quoted(card, text);
}

static void write_choice(const char *choices, int index, ktm_buffer *card) {
  while (index--)
    choices += strcspn(choices, "|") + 1;
  ktm_buffer_printf(card, "%.*s", (int)strcspn(choices, "|"), choices);
}

static void write_flavours(ktm_flavour_set set, ktm_buffer *card) {
  if (!set) ktm_buffer_printf(card, "none");
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++) {
    if (!(set >> flavour & 1)) continue;
    write_choice(KTM_FLAVOUR_LETTERS, flavour - 1, card);
    if (set >> (flavour + 1)) ktm_buffer_printf(card, ",");
  }
}

static void write_list(const ktm_text_list *list, ktm_buffer *card) {
  ktm_buffer_printf(card, "[");
  for (int i = 0; i < list->count; i++) {
    if (i) ktm_buffer_printf(card, ", ");
    write_text(list->item[i], card);
  }
  ktm_buffer_printf(card, "]");
}

static void write_value(const ktm_setting *row, const void *field, ktm_buffer *card) {
  const double *reals = field;
  if (row->type == KTM_TYPE_SWITCH)
    ktm_buffer_printf(card, *(const bool *)field ? "true" : "false");
  else if (row->type == KTM_TYPE_INT)
    ktm_buffer_printf(card, "%d", *(const int *)field);
  else if (row->type == KTM_TYPE_COUNT)
    ktm_buffer_printf(card, "%" PRIu64, *(const uint64_t *)field);
  else if (row->type == KTM_TYPE_REAL || row->type == KTM_TYPE_ENERGY)
    ktm_buffer_printf(card, "%s", ktm_number_to_text(*reals).text);
  else if (row->type == KTM_TYPE_PAIR)
    ktm_buffer_printf(card, "[%s, %s]", ktm_number_to_text(reals[0]).text,
                      ktm_number_to_text(reals[1]).text);
  else if (row->type == KTM_TYPE_CHOICE)
    write_choice(row->choices, *(const int *)field, card);
  else if (row->type == KTM_TYPE_FLAVOURS)
    write_flavours(*(const ktm_flavour_set *)field, card);
  else if (ktm_is_repeated(row))
    write_list(field, card);
  else
    write_text(*(const char *const *)field, card);
}

/* Of two rivals, the one that was given is set; if neither was, the one that has a default. */
static bool is_unset(const ktm_settings *settings, const ktm_setting *row) {
  if (row->rival && !ktm_settings_given(settings, row->key))
    return !row->initial || ktm_settings_given(settings, row->rival);
  if (row->initial || row->type == KTM_TYPE_SWITCH) return false;
  if (row->type == KTM_TYPE_PAIR) {
    const double *pair = ktm_field(settings, row);
    return pair[0] == 0 && pair[1] == 0;
  }
  const char *text = ktm_settings_text(settings, row->key, 0);
  if (text || ktm_is_repeated(row)) return !text || !*text;
  return ktm_settings_number(settings, row->key) == 0;
}

static void write_row(const ktm_settings *settings, const ktm_setting *row, ktm_buffer *card) {
  if (!row || is_unset(settings, row)) return;
  ktm_buffer_printf(card, "%s: ", row->key);
  write_value(row, ktm_field(settings, row), card);
  ktm_buffer_printf(card, "\n");
}

void ktm_settings_write_key(const ktm_settings *settings, const char *key, ktm_buffer *card) {
  write_row(settings, ktm_setting_at(ktm_setting_index(key)), card);
}

void ktm_settings_write_card(const ktm_settings *settings, ktm_buffer *card) {
  ktm_buffer_printf(card, KTM_CARD_VERSION_KEY ": " KTM_CARD_VERSION "\n");
  const ktm_setting *row;
  for (int i = 0; (row = ktm_setting_at(i)); i++)
    if (row->decides_events && (settings->hadrons.on || !row->of_hadrons))
      write_row(settings, row, card);
}
