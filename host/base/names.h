/* Names as people write them: in any letter case, and with _ for -. */
#ifndef KTM_HOST_BASE_NAMES_H
#define KTM_HOST_BASE_NAMES_H

#include <stdbool.h>

/* The one spelling of a name's character, whatever the locale. */
static inline char ktm_plain_letter(char c) {
  return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : (c == '_' ? '-' : c));
}

bool ktm_same_name(const char *a, const char *b);

/* The place of `name` among `choices`, which '|' separates, or -1. */
int ktm_choice_index(const char *choices, const char *name);

/* How unlike a typed name is to a valid one, for suggestions. */
int ktm_name_distance(const char *typed, const char *valid);

#endif
