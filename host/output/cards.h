/* Comparing the cards that files carry. They have one setting a line. */
#ifndef KTM_HOST_OUTPUT_CARDS_H
#define KTM_HOST_OUTPUT_CARDS_H

#include "host/base/buffer.h"

typedef struct {
  char text[600];
} ktm_card_difference;

/* "'seed: 2' in place of 'seed: 1'" for the first setting that differs; empty if none does. */
ktm_card_difference ktm_compare_cards(const char *card, const char *expected);

/* Appends the card of the whole run that a shard's card belongs to. */
void ktm_card_of_whole_run(const char *card, ktm_buffer *whole);

#endif
