#include "host/base/names.h"

#include <string.h>

enum { LONGEST_NAME = 48 };

static bool same_start(const char *a, const char *b, size_t length) {
  for (size_t i = 0; i < length; i++)
    if (ktm_plain_letter(a[i]) != ktm_plain_letter(b[i])) return false;
  return true;
}

bool ktm_same_name(const char *a, const char *b) {
  size_t length = strlen(b);
  return strlen(a) == length && same_start(a, b, length);
}

int ktm_choice_index(const char *choices, const char *name) {
  for (int index = 0; *choices; index++) {
    size_t length = strcspn(choices, "|");
    if (strlen(name) == length && same_start(name, choices, length)) return index;
    choices += length + (choices[length] == '|');
  }
  return -1;
}

static int smaller(int a, int b) {
  return a < b ? a : b;
}

/* An edit distance in which a letter left out costs less than a wrong one, as people shorten. */
int ktm_name_distance(const char *typed, const char *valid) {
  enum { LEFT_OUT = 1, EXTRA = 3, WRONG = 3 };
  int length = (int)strnlen(valid, LONGEST_NAME), cost[LONGEST_NAME + 1] = {0};
  for (int j = 0; j <= length; j++)
    cost[j] = j * LEFT_OUT;
  for (int i = 0; i < LONGEST_NAME && typed[i]; i++) {
    int diagonal = cost[0];
    cost[0] += EXTRA;
    for (int j = 1; j <= length; j++) {
      int matched = diagonal + (ktm_plain_letter(typed[i]) == valid[j - 1] ? 0 : WRONG);
      diagonal = cost[j];
      cost[j] = smaller(matched, smaller(cost[j] + EXTRA, cost[j - 1] + LEFT_OUT));
    }
  }
  return cost[length];
}
