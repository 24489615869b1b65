#include "host/settings/stored_cards.h"

#include "host/base/error.h"
#include "host/settings/settings.h"

#include <stdio.h>
#include <string.h>

static int line_length(const char *line) {
  return (int)strcspn(line, "\n");
}

static const char *next_line(const char *line) {
  line += line_length(line);
  return *line ? line + 1 : line;
}

/* The first line of `card` that `other` lacks, or NULL. */
static const char *own_line(const char *card, const char *other) {
  for (const char *line = card; *line; line = next_line(line)) {
    int length = line_length(line);
    const char *match = other;
    while (*match && (line_length(match) != length || strncmp(match, line, (size_t)length) != 0))
      match = next_line(match);
    if (!*match) return line;
  }
  return NULL;
}

ktm_card_difference ktm_compare_cards(const char *card, const char *expected) {
  ktm_card_difference difference = {""};
  const char *added = own_line(card, expected), *lost = own_line(expected, card);
  if (added && lost)
    snprintf(difference.text, sizeof difference.text, "'%.*s' in place of '%.*s'",
             line_length(added), added, line_length(lost), lost);
  else if (added)
    snprintf(difference.text, sizeof difference.text, "an extra '%.*s'", line_length(added), added);
  else if (lost)
    snprintf(difference.text, sizeof difference.text, "no '%.*s'", line_length(lost), lost);
  return difference;
}

ktm_status ktm_require_same_card(const char *card, const char *name, const char *expected,
                                 const char *expected_name, ktm_error *error) {
  const ktm_card_difference difference = ktm_compare_cards(card, expected);
  if (!*difference.text) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s has different settings from %s: %s", name,
                  expected_name, difference.text);
}

bool ktm_card_has_lines(const char *card, const char *lines) {
  return !own_line(lines, card);
}

void ktm_card_of_whole_run(const char *card, ktm_buffer *whole) {
  static const char key[] = "shard: ";
  ktm_buffer_printf(whole, "%s", "");
  for (const char *line = card; *line; line = next_line(line)) {
    if (strncmp(line, key, sizeof key - 1) == 0)
      ktm_buffer_printf(whole, "%s\"1/1\"\n", key);
    else
      ktm_buffer_printf(whole, "%.*s\n", line_length(line), line);
  }
}

void ktm_card_remove(ktm_buffer *card, const char *key) {
  const size_t length = strlen(key);
  for (const char *line = card->size ? card->data : ""; *line; line = next_line(line)) {
    if (strncmp(line, key, length) != 0 || line[length] != ':') continue;
    const char *rest = next_line(line);
    card->size -= (size_t)(rest - line);
    memmove(card->data + (line - card->data), rest, strlen(rest) + 1);
    return;
  }
}

ktm_status ktm_settings_of_card(const char *card, const char *source, const ktm_settings *given,
                                ktm_settings **settings, ktm_error *error) {
  ktm_settings *made;
  KTM_TRY(ktm_settings_alloc(&made, error));
  if (given) {
    made->process.chosen = given->process.chosen;
    made->weighting.user_scheme_count = given->weighting.user_scheme_count;
    memcpy(made->weighting.user_schemes, given->weighting.user_schemes,
           sizeof made->weighting.user_schemes);
  }
  ktm_status status = ktm_settings_read_text(made, card, strlen(card), source, error);
  if (status == KTM_OK) status = ktm_resolve_table(made, KTM_COMMAND_RUN, error);
  if (status != KTM_OK) ktm_settings_free(made);
  *settings = status == KTM_OK ? made : NULL;
  return status;
}
