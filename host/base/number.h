/* Numbers as people write them, in any locale: 4e-3, 4D-3, 10^-2.4, 1_000_000, 1M, 3 TeV. */
#ifndef KTM_HOST_BASE_NUMBER_H
#define KTM_HOST_BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  KTM_UNIT_NONE,  /* but for % */
  KTM_UNIT_COUNT, /* k, M, G, T */
  KTM_UNIT_GEV    /* keV, MeV, GeV, TeV */
} ktm_unit;

static inline bool ktm_is_digit(char character) {
  return character >= '0' && character <= '9';
}

/* Each is false unless the whole text is what it reads. Results are finite. */
bool ktm_number_from_text(const char *text, ktm_unit unit, double *value);
bool ktm_count_from_text(const char *text, uint64_t *value);

/* Numbers between commas. Returns how many, or -1 if one is bad or they exceed `capacity`. */
int ktm_numbers_from_text(const char *text, double *values, int capacity);

typedef struct {
  char text[32];
} ktm_number_text;

/* The shortest text that reads back to the same number. */
ktm_number_text ktm_number_to_text(double value);
/* To so many digits, for a message: 38650 and 1200, where printf gives 3.865e+04 and 1.2e+03. */
ktm_number_text ktm_number_rounded(double value, int digits);

#endif
