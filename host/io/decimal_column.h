/* The text of ktm_put_real for a whole column. The digits are found on
 * vector lanes, and only putting them in their places goes number by number. */
#ifndef KTM_HOST_IO_DECIMAL_COLUMN_H
#define KTM_HOST_IO_DECIMAL_COLUMN_H

#include "host/base/buffer.h"
#include "host/io/decimal.h"

/* Zero-initialise it, and free its memory. */
typedef struct {
  const double *values;
  /* The 12 digits, with one more 0 where the point goes: five characters, and eight. */
  const uint64_t *high, *low;
  /* From the lowest byte on: the places in the text of the first digit, of the point and of the
   * end, and the character after the space. All are 0 for a number that is left to ktm_put_real. */
  const uint64_t *places;
  ktm_buffer memory;
} ktm_decimal_column;

/* False for lack of memory. The values must last. */
bool ktm_spell_column(const double *values, size_t count, ktm_decimal_column *column);

static inline char *ktm_put_spelled(char *out, const ktm_decimal_column *column, size_t row) {
  const uint64_t high = column->high[row], low = column->low[row];
  const uint32_t places = (uint32_t)column->places[row];
  if (places == 0) return ktm_put_real(out, column->values[row]);
  (void)ktm_put_literal(out, " 0000000");
  out[1] = (char)(places >> 24);
  memcpy(out + (uint8_t)places, &high, sizeof high);
  memcpy(out + (uint8_t)places + 5, &low, sizeof low);
  out[(uint8_t)(places >> 8)] = '.';
  return out + (uint8_t)(places >> 16);
}

#endif
