#include "host/settings/card_text.h"

#include "host/base/error.h"
#include "host/base/unicode.h"
#include "host/settings/card.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

/* Leaves a NUL after the text. After a refusal `utf8` holds what came before the fault. */
static ktm_status decode(const char *text, size_t bytes, ktm_buffer *utf8, ktm_error *error) {
  const char *encoding = ktm_wide_encoding(text, bytes);
  size_t room = 2 * bytes + 1;
  char *end = ktm_buffer_reserve(utf8, room);
  if (!end) return ktm_out_of_memory(error);
  memset(end, 0, room);
  if (!encoding) {
    ktm_buffer_append(utf8, text, bytes);
    return KTM_OK;
  }
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return ktm_fail(error, KTM_BAD_INPUT, "this system cannot read %s; save as UTF-8", encoding);
  iconv(converter, (char **)&text, &bytes, &end, &room);
  iconv_close(converter);
  utf8->size = (size_t)(end - utf8->data);
  return bytes ? ktm_fail(error, KTM_BAD_INPUT, "this is not %s text", encoding) : KTM_OK;
}

static size_t match(const char *text, const char *const *patterns) {
  for (; *patterns; patterns++)
    if (strncmp(text, *patterns, strlen(*patterns)) == 0) return strlen(*patterns);
  return 0;
}

static const char *const blanks[] = {" ", "\t", "\f", "\u00a0", "\u2009", "\u202f", "\u3000", NULL};
static const char *const invisibles[] = {"\ufeff", "\u200b", "\x1a", NULL};
static const char *const curly_quotes[] = {"\u2018", "\u2019", "\u201c", "\u201d", "\u201e", NULL};

static const char *skip_blanks(const char *text) {
  for (size_t length; (length = match(text, blanks) + match(text, invisibles));)
    text += length;
  return text;
}

/* A card has no sections, so a key's indentation means nothing, and "key = x" or "key:x" can mean
 * only one thing. Returns the rest of the line. */
static const char *clean_key(const char *line, ktm_buffer *clean) {
  const char *key = skip_blanks(line);
  size_t length = strspn(key, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
  const char *after = skip_blanks(key + length);
  if (!length || (*after != ':' && *after != '=')) return line;
  ktm_buffer_printf(clean, "%.*s: ", (int)length, key);
  return after + 1;
}

/* Copies quoted text up to its closing quote, which clears `quote`, or to the end of the line. */
static const char *copy_quoted(const char *text, char *quote, ktm_buffer *clean) {
  const char *end = text;
  for (; *end && *quote; end++) {
    bool escapes = *quote == '"' ? end[0] == '\\' && end[1] : end[0] == '\'' && end[1] == '\'';
    if (escapes)
      end++;
    else if (*end == *quote)
      *quote = 0;
  }
  ktm_buffer_append(clean, text, (size_t)(end - text));
  return end;
}

/* Drops the comment, whose encoding then does not matter, and makes all blanks plain spaces. */
static ktm_status clean_line(const char *text, char *quote, ktm_buffer *clean, ktm_error *error) {
  bool after_blank = true, starts_value = true;
  text = *quote ? copy_quoted(text, quote, clean) : clean_key(text, clean);
  while (*text && !(*text == '#' && after_blank)) {
    size_t length = match(text, invisibles);
    if (length) {
      text += length;
      continue;
    }
    if (starts_value && match(text, curly_quotes))
      return ktm_fail(error, KTM_BAD_INPUT, "curly quotes do not quote; write \" or '");
    length = match(text, blanks);
    after_blank = length > 0;
    ktm_buffer_append(clean, after_blank ? " " : text, 1);
    if (starts_value && strchr("\"'", *text)) *quote = *text;
    if (!after_blank) starts_value = strchr(":[{,", *text) || (starts_value && *text == '-');
    text = copy_quoted(text + (after_blank ? length : 1), quote, clean);
  }
  ktm_buffer_append(clean, "\n", 1);
  return clean->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status clean_lines(ktm_buffer *utf8, ktm_buffer *clean, size_t *line, ktm_error *error) {
  char *text = utf8->data, *last = text + utf8->size, quote = 0;
  for (*line = 1;; ++*line) {
    char *end = text + strcspn(text, "\r\n");
    if (!*end && end < last)
      return ktm_fail(error, KTM_BAD_INPUT, "this is not a card: it holds a NUL byte");
    if (end - text > KTM_LONGEST_CARD_LINE)
      return ktm_fail(error, KTM_BAD_INPUT, "the line is longer than %d bytes",
                      KTM_LONGEST_CARD_LINE);
    bool is_crlf = end[0] == '\r' && end[1] == '\n';
    *end = 0;
    KTM_TRY(clean_line(text, &quote, clean, error));
    if (end == last) return KTM_OK;
    text = end + 1 + is_crlf;
  }
}

size_t ktm_line_at(const ktm_buffer *text, size_t offset) {
  size_t line = 1;
  for (size_t i = 0; i < offset && i < text->size; i++)
    line += text->data[i] == '\n';
  return line;
}

ktm_status ktm_clean_card_text(const char *text, size_t bytes, ktm_buffer *clean, size_t *line,
                               ktm_error *error) {
  ktm_buffer utf8 = {0};
  ktm_status status = decode(text, bytes, &utf8, error);
  *line = ktm_line_at(&utf8, utf8.size);
  if (status == KTM_OK) status = clean_lines(&utf8, clean, line, error);
  ktm_buffer_free(&utf8);
  return status;
}
