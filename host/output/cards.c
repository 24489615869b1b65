#include "host/output/cards.h"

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
