/* Comparing the cards that files carry. They have one setting a line. */
#ifndef KTM_HOST_SETTINGS_STORED_CARDS_H
#define KTM_HOST_SETTINGS_STORED_CARDS_H

#include "host/base/buffer.h"
#include "ktmerge/settings.h"

typedef struct {
  char text[600];
} ktm_card_difference;

/* "'seed: 2' in place of 'seed: 1'" for the first setting that differs; empty if none does. */
ktm_card_difference ktm_compare_cards(const char *card, const char *expected);

/* KTM_BAD_INPUT, with the names of both and that difference, if there is one. */
ktm_status ktm_require_same_card(const char *card, const char *name, const char *expected,
                                 const char *expected_name, ktm_error *error);
bool ktm_card_has_lines(const char *card, const char *lines);

/* Appends the card of the whole run that a shard's card belongs to. */
void ktm_card_of_whole_run(const char *card, ktm_buffer *whole);

/* Takes out the line of a key, if there is one. */
void ktm_card_remove(ktm_buffer *card, const char *key);

/* The settings of a run that stored this card; `source` names it. A card cannot hold the process,
 * or the schemes of a library's user, so those come from `given`, unless that is NULL. */
ktm_status ktm_settings_of_card(const char *card, const char *source, const ktm_settings *given,
                                ktm_settings **settings, ktm_error *error);

#endif
