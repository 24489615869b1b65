#include "host/settings/enhancement.h"

#include "host/base/error.h"
#include "host/base/number.h"

#include <stdio.h>
#include <string.h>

enum { HARDEST = KTM_MAX_PARTONS + 1, SOFTEST };

/* A number of partons, HARDEST or SOFTEST; 0 for anything else. */
static int subject_of(const char *name) {
  if (strcmp(name, "hardest") == 0) return HARDEST;
  if (strcmp(name, "softest") == 0) return SOFTEST;
  return name[0] >= '2' && name[0] <= '0' + KTM_MAX_PARTONS && !name[1] ? name[0] - '0' : 0;
}

static ktm_status apply_rule(const char *rule, int length, unsigned *seen,
                             ktm_enhancement *enhancement, ktm_error *error) {
  char name[64] = "";
  if (length < (int)sizeof name) snprintf(name, sizeof name, "%.*s", length, rule);
  char *number = strchr(name, '=');
  if (number) *number++ = '\0';
  const int subject = subject_of(name);
  double value;
  if (!number || !subject || !ktm_number_from_text(number, KTM_UNIT_NONE, &value))
    return ktm_fail(error, KTM_BAD_INPUT,
                    "enhance: '%.*s' is not PARTONS=FACTOR, hardest=POWER or softest=POWER", length,
                    rule);
  if (*seen >> subject & 1)
    return ktm_fail(error, KTM_BAD_INPUT, "enhance: %s is given twice", name);
  *seen |= 1U << subject;
  const double low = subject < HARDEST ? 1e-12 : 0, high = subject < HARDEST ? 1e12 : 6;
  if (value < low || value > high)
    return ktm_fail(error, KTM_BAD_INPUT, "enhance: '%.*s' is out of range: %g to %g", length, rule,
                    low, high);
  if (subject == HARDEST)
    enhancement->hardest_power = value;
  else if (subject == SOFTEST)
    enhancement->softest_power = value;
  else
    enhancement->by_partons[subject] = value;
  return KTM_OK;
}

ktm_status ktm_parse_enhancement(const char *text, ktm_enhancement *enhancement, ktm_error *error) {
  *enhancement = (ktm_enhancement){0};
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++)
    enhancement->by_partons[partons] = 1;
  unsigned seen = 0;
  while (*text) {
    const size_t length = strcspn(text, ",");
    KTM_TRY(apply_rule(text, (int)length, &seen, enhancement, error));
    text += length + (text[length] == ',');
  }
  return KTM_OK;
}
