/* ktmerge me: squared amplitudes for the points in a text file. */
#include "cli.h"
#include "host/base/unicode.h"
#include "ktmerge/amplitudes.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\f\v"
#define LAYOUT "a point is \"id E px py pz\" for each parton, on one line"

enum { LINE_BYTES = 4096, FIELDS = 5 };

typedef struct {
  FILE *file;
  const char *name;
  size_t line_number;
  bool after_return;
  char line[LINE_BYTES];
  size_t length; /* LINE_BYTES if the line did not fit */
} point_reader;

/* The next line, without what follows a # or a =. Points are ASCII, so leaving out the NULs is all
 * the decoding that UTF-16 needs. */
static bool read_line(point_reader *in) {
  bool started = false, ignoring = false;
  in->length = 0;
  for (int c; (c = getc(in->file)) != EOF;) {
    if (c == 0) continue;
    bool ends_crlf = c == '\n' && in->after_return;
    in->after_return = c == '\r';
    if (ends_crlf) continue;
    started = true;
    if (c == '\n' || c == '\r') break;
    ignoring |= c == '#' || c == '=';
    if (!ignoring && in->length < LINE_BYTES) in->line[in->length++] = (char)c;
  }
  in->line[in->length < LINE_BYTES ? in->length : 0] = 0;
  in->line_number += started;
  return started;
}

static char *after_byte_order_mark(char *line) {
  static const char *const marks[] = {KTM_UTF8_BYTE_ORDER_MARK, "\xff\xfe", "\xfe\xff"};
  for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
    if (strncmp(line, marks[i], strlen(marks[i])) == 0) return line + strlen(marks[i]);
  return line;
}

static ktm_status read_number(char *word, double *value, ktm_error *error) {
  char *end;
  *value = strtod(word, &end);
  if (end > word && (*end == 'D' || *end == 'd')) { /* Fortran's exponent */
    *end = 'e';
    *value = strtod(word, &end);
  }
  if (*end == 0 && isfinite(*value)) return KTM_OK;
  for (char *c = word; *c; c++)
    if (*c < ' ' || *c > '~') *c = '?';
  return cli_fail(error, KTM_BAD_INPUT,
                  "\"%.40s\" is not a number: " LAYOUT ", with decimal points, and spaces between "
                  "the numbers",
                  word);
}

static ktm_status read_numbers(point_reader *in, double *numbers, int *count, ktm_error *error) {
  *count = 0;
  if (in->length == LINE_BYTES) return cli_fail(error, KTM_BAD_INPUT, "too long: " LAYOUT);
  char *rest;
  for (char *word = strtok_r(after_byte_order_mark(in->line), BLANKS, &rest); word;
       word = strtok_r(NULL, BLANKS, &rest)) {
    if (*count == FIELDS * KTM_MAX_PARTONS)
      return cli_fail(error, KTM_BAD_INPUT, "more than %d partons", KTM_MAX_PARTONS);
    CLI_TRY(read_number(word, &numbers[(*count)++], error));
  }
  if (*count % FIELDS)
    return cli_fail(error, KTM_BAD_INPUT, "%d numbers, not a multiple of 5: " LAYOUT, *count);
  return KTM_OK;
}

/* Leaves `squared` as it is if the line holds no point. */
static ktm_status evaluate_line(point_reader *in, ktm_amplitudes *amplitudes, double *squared,
                                ktm_error *error) {
  double numbers[FIELDS * KTM_MAX_PARTONS];
  int count;
  CLI_TRY(read_numbers(in, numbers, &count, error));
  if (count == 0) return KTM_OK;
  int32_t ids[KTM_MAX_PARTONS];
  ktm_momentum momenta[KTM_MAX_PARTONS];
  for (int i = 0; i < count / FIELDS; i++) {
    const double *field = &numbers[FIELDS * i];
    if (field[0] != floor(field[0]) || fabs(field[0]) > INT32_MAX)
      return cli_fail(error, KTM_BAD_INPUT, "parton %d has the id %g: " LAYOUT, i + 1, field[0]);
    ids[i] = (int32_t)field[0];
    momenta[i] = (ktm_momentum){field[1], field[2], field[3], field[4]};
  }
  return ktm_amplitudes_evaluate(amplitudes, count / FIELDS, 1, ids, momenta, squared, error);
}

static ktm_status print_amplitudes(point_reader *in, ktm_amplitudes *amplitudes, bool json,
                                   ktm_error *error) {
  size_t points = 0;
  while (!ferror(stdout) && read_line(in)) {
    ktm_error cause;
    double squared = NAN;
    if (evaluate_line(in, amplitudes, &squared, &cause) != KTM_OK)
      return cli_fail(error, cause.status, "%s:%zu: %s", in->name, in->line_number, cause.message);
    if (isnan(squared)) continue;
    if (json)
      printf("%s%.16e", points ? ", " : "{\"squared\": [", squared);
    else
      printf("%.16e\n", squared);
    points++;
    /* Another program may be waiting for this answer before it sends the next point. */
    if (in->file == stdin) fflush(stdout);
  }
  if (ferror(in->file))
    return cli_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", in->name, strerror(errno));
  if (points == 0) return cli_fail(error, KTM_BAD_INPUT, "%s holds no points: " LAYOUT, in->name);
  if (json) puts("]}");
  return KTM_OK;
}

ktm_status cli_me(const cli_call *call, ktm_error *error) {
  const char *path = call->files[0];
  bool piped = strcmp(path, "-") == 0;
  point_reader in = {.file = piped ? stdin : fopen(path, "rb"), .name = piped ? "stdin" : path};
  if (!in.file) return cli_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
  ktm_amplitudes *amplitudes;
  ktm_status status = ktm_amplitudes_alloc(call->settings, &amplitudes, error);
  if (status == KTM_OK) status = print_amplitudes(&in, amplitudes, call->json, error);
  ktm_amplitudes_free(amplitudes);
  if (!piped) fclose(in.file);
  return status;
}
