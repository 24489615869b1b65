#include "host/io/lines.h"

#include "host/base/buffer.h"
#include "host/base/error.h"
#include "host/base/unicode.h"
#include "host/io/input.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 15, MARK_BYTES = 4 };

struct ktm_lines {
  ktm_input *input;
  iconv_t converter;
  bool converts, at_end, after_cr, unterminated;
  uint64_t number;
  size_t raw_size;
  char *next, *end; /* the unread part of `text`; *end is NUL */
  ktm_buffer text;
  char raw[BLOCK_BYTES];
};

static ktm_status read_raw(ktm_lines *lines, size_t *got, ktm_error *error) {
  ktm_status status = ktm_input_read(lines->input, lines->raw + lines->raw_size,
                                     BLOCK_BYTES - lines->raw_size, got, error);
  lines->raw_size += *got;
  return status;
}

static ktm_status detect_encoding(ktm_lines *lines, ktm_error *error) {
  for (size_t got = 1; got > 0 && lines->raw_size < MARK_BYTES;)
    KTM_TRY(read_raw(lines, &got, error));
  const char *encoding = ktm_wide_encoding(lines->raw, lines->raw_size);
  if (!encoding) return KTM_OK;
  lines->converter = iconv_open("UTF-8", encoding);
  lines->converts = (intptr_t)lines->converter != -1;
  return lines->converts ? KTM_OK : ktm_lines_fail(lines, error, "cannot decode %s here", encoding);
}

ktm_status ktm_lines_open(const char *path, const ktm_monitor *monitor, ktm_lines **lines,
                          ktm_error *error) {
  ktm_lines *made = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  ktm_buffer_printf(&made->text, "%s", "");
  made->next = made->end = made->text.data;
  ktm_status status =
      made->next ? ktm_input_open(path, monitor, &made->input, error) : ktm_out_of_memory(error);
  if (status == KTM_OK) status = detect_encoding(made, error);
  if (status != KTM_OK) ktm_lines_free(made);
  *lines = status == KTM_OK ? made : NULL;
  return status;
}

void ktm_lines_free(ktm_lines *lines) {
  if (!lines) return;
  if (lines->converts) iconv_close(lines->converter);
  ktm_input_free(lines->input);
  ktm_buffer_free(&lines->text);
  free(lines);
}

/* Moves the whole characters of `raw` to the end of the text. */
static ktm_status decode_raw(ktm_lines *lines, ktm_error *error) {
  char *raw = lines->raw;
  /* UTF-16 grows by at most a half on its way to UTF-8. */
  size_t room = 2 * lines->raw_size;
  char *end = ktm_buffer_reserve(&lines->text, room + 1);
  if (!end) return ktm_out_of_memory(error);
  lines->next = lines->text.data;
  lines->end = end;
  bool valid = true;
  if (lines->converts) {
    valid = iconv(lines->converter, &raw, &lines->raw_size, &lines->end, &room) != (size_t)-1 ||
            errno == EINVAL;
    memmove(lines->raw, raw, lines->raw_size);
  } else {
    lines->end = mempcpy(lines->end, raw, lines->raw_size);
    lines->raw_size = 0;
  }
  *lines->end = '\0';
  return valid ? KTM_OK : ktm_lines_fail(lines, error, "the UTF-16 or UTF-32 text is damaged");
}

static ktm_status refill(ktm_lines *lines, ktm_error *error) {
  size_t kept = (size_t)(lines->end - lines->next), got = 1;
  lines->next = memmove(lines->text.data, lines->next, kept + 1);
  lines->end = lines->next + kept;
  lines->text.size = kept;
  if (lines->raw_size < MARK_BYTES) KTM_TRY(read_raw(lines, &got, error));
  KTM_TRY(decode_raw(lines, error));
  lines->at_end = got == 0 && lines->end == lines->next + kept;
  return KTM_OK;
}

static ktm_status measure_line(ktm_lines *lines, size_t *length, ktm_error *error) {
  for (*length = 0;;) {
    if (lines->after_cr && lines->next < lines->end) {
      lines->next += *lines->next == '\n';
      lines->after_cr = false;
    }
    *length += strcspn(lines->next + *length, "\r\n");
    if (*length > KTM_MAX_LINE_BYTES)
      return ktm_lines_fail(lines, error, "the line is longer than %d bytes", KTM_MAX_LINE_BYTES);
    if (lines->next + *length < lines->end || lines->at_end) return KTM_OK;
    KTM_TRY(refill(lines, error));
  }
}

ktm_status ktm_lines_next(ktm_lines *lines, char **line, ktm_error *error) {
  *line = NULL;
  lines->number++;
  size_t length;
  KTM_TRY(measure_line(lines, &length, error));
  if (lines->next == lines->end) {
    lines->number--;
    return KTM_OK;
  }
  char *start = lines->next, *stop = start + length;
  lines->unterminated = stop == lines->end;
  if (!lines->unterminated && *stop == '\0')
    return ktm_lines_fail(lines, error, "a NUL byte: the file is damaged, or is not text");
  lines->after_cr = *stop == '\r';
  lines->next = stop + !lines->unterminated;
  while (stop > start && (stop[-1] == ' ' || stop[-1] == '\t'))
    stop--;
  *stop = '\0';
  while (lines->number == 1 && strncmp(start, KTM_UTF8_BYTE_ORDER_MARK, 3) == 0)
    start += 3;
  *line = start;
  return KTM_OK;
}

const char *ktm_lines_name(const ktm_lines *lines) {
  return ktm_input_name(lines->input);
}
bool ktm_lines_unterminated(const ktm_lines *lines) {
  return lines->unterminated;
}
bool ktm_lines_cut_off(const ktm_lines *lines) {
  return ktm_input_cut_off(lines->input);
}

void ktm_lines_record_error(const ktm_lines *lines, ktm_error *error, const char *format, ...) {
  char message[sizeof error->message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  ktm_record_error(error, KTM_BAD_INPUT, "%s:%" PRIu64 ": %s", ktm_lines_name(lines),
                   lines->number > 0 ? lines->number : 1, message);
}
