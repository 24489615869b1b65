/* Numbers to and from the text of event files, fast and in any locale. */
#ifndef KTM_HOST_IO_DECIMAL_H
#define KTM_HOST_IO_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Each ktm_put_ function returns the end of what it wrote. Those for numbers write a space first,
 * and need this much room, of which they may scribble on the unused part. */
enum { KTM_NUMBER_ROOM = 40 };

/* Numbers from the first size up to the second have no exponent. The bounds lie where rounding to
 * 12 digits cannot carry a number across them. */
#define KTM_LEAST_FIXED_REAL 9.999999999995e-7
#define KTM_BEYOND_FIXED_REALS 9.999999999995e7

/* 12 significant digits, without trailing zeros. Reading and writing again gives the same text. */
char *ktm_put_real(char *out, double value);
/* Slower, and keeps every bit: the shortest of %.15g, %.16g and %.17g that does. */
char *ktm_put_exact_real(char *out, double value);
char *ktm_put_long_integer(char *out, int64_t value);

extern const char ktm_digit_groups[1000][4];

static inline char *ktm_put_integer(char *out, int64_t value) {
  if (value <= -1000 || value >= 1000) return ktm_put_long_integer(out, value);
  int size = (int)(value < 0 ? -value : value), zeros = (size < 10) + (size < 100);
  *out++ = ' ';
  *out = '-';
  out += value < 0;
  memcpy(out, (const char *)ktm_digit_groups + 4 * size + zeros, 4);
  return out + 3 - zeros;
}

static inline char *ktm_put_bytes(char *out, const void *bytes, size_t count) {
  memcpy(out, bytes, count);
  return out + count;
}
#define ktm_put_literal(out, literal) ktm_put_bytes(out, literal, sizeof(literal) - 1)

typedef char *ktm_real_writer(char *out, double value);

/* The text of a number that the next event is likely to repeat. Zero-initialise it. */
typedef struct {
  double value;
  size_t length;
  char text[KTM_NUMBER_ROOM];
} ktm_repeated_real;

static inline char *ktm_put_repeated(char *out, ktm_real_writer *put, ktm_repeated_real *last,
                                     double value) {
  if (value != last->value || value == 0) {
    last->value = value;
    last->length = (size_t)(put(last->text, value) - last->text);
  }
  memcpy(out, last->text, sizeof last->text);
  return out + last->length;
}

/* Each ktm_take_ function skips blanks, reads one word and moves the cursor past it. It fails, and
 * leaves the cursor, unless the whole word is a finite number. Fortran's 1.5D+3 and 1.5-103 are. */
bool ktm_take_real(const char **cursor, double *value);
bool ktm_take_integer(const char **cursor, int32_t *value);

/* The value that comes back from ktm_put_real's text. */
double ktm_as_written(double value);

static inline const char *ktm_skip_blanks(const char *text) {
  while (*text == ' ' || *text == '\t')
    text++;
  return text;
}

static inline bool ktm_take_word(const char **cursor, const char *word) {
  const char *text = ktm_skip_blanks(*cursor);
  size_t length = strlen(word);
  if (*text != *word || strncmp(text, word, length) != 0 || (unsigned char)text[length] > ' ')
    return false;
  *cursor = text + length;
  return true;
}

#endif
