#include "host/analysis/yoda_words.h"

#include "host/io/decimal.h"

#include <math.h>
#include <strings.h>

const char *ktm_text_after(const char *text, const char *opening) {
  size_t length = strlen(opening);
  return strncmp(text, opening, length) == 0 ? text + length : NULL;
}

bool ktm_yoda_take_number(const char **cursor, double *value) {
  static const struct {
    const char *word;
    double value;
  } special[] = {{"nan", NAN},      {"-nan", NAN},      {"---", NAN},
                 {"inf", INFINITY}, {"+inf", INFINITY}, {"-inf", -INFINITY}};
  if (ktm_take_real(cursor, value)) return true;
  const char *word = ktm_skip_blanks(*cursor);
  size_t length = strcspn(word, " \t");
  for (size_t i = 0; i < sizeof special / sizeof *special; i++) {
    if (length != strlen(special[i].word) || strncasecmp(word, special[i].word, length) != 0)
      continue;
    *value = special[i].value;
    *cursor = word + length;
    return true;
  }
  return false;
}

double ktm_yoda_number_in(const char *text) {
  double value;
  return ktm_yoda_take_number(&text, &value) && !*ktm_skip_blanks(text) ? value : NAN;
}

/* Gives what follows the closing quote, or NULL. A backslash before any other byte is TeX's. */
static const char *add_quoted(ktm_buffer *texts, const char *text) {
  const char quote = *text++;
  for (; *text; text++) {
    bool escape = quote == '"' ? *text == '\\' && (text[1] == '"' || text[1] == '\\')
                               : *text == '\'' && text[1] == '\'';
    if (!escape && *text == quote) return text + 1;
    text += escape;
    ktm_buffer_append(texts, text, 1);
  }
  return NULL;
}

static bool is_quote(char c) {
  return c == '"' || c == '\'';
}

void ktm_yoda_add_scalar(ktm_buffer *texts, const char *scalar) {
  const size_t start = texts->size;
  const char *rest = is_quote(*scalar) ? add_quoted(texts, scalar) : NULL;
  if (!rest || *rest) {
    texts->size = start;
    if (strcmp(scalar, "~") != 0) ktm_buffer_append(texts, scalar, strlen(scalar));
  }
  ktm_buffer_append(texts, "", 1);
}

static const char *add_item(ktm_buffer *texts, const char *text) {
  if (is_quote(*text)) return add_quoted(texts, text);
  size_t length = strcspn(text, ",] \t");
  ktm_buffer_append(texts, text, length);
  return length ? text + length : NULL;
}

bool ktm_yoda_add_items(ktm_buffer *texts, const char *list) {
  list = ktm_skip_blanks(list);
  if (*list != '[') return false;
  for (list = ktm_skip_blanks(list + 1); *list != ']';) {
    if (!(list = add_item(texts, list))) return false;
    ktm_buffer_append(texts, "", 1);
    list = ktm_skip_blanks(list);
    if (*list != ',' && *list != ']') return false;
    list = ktm_skip_blanks(list + (*list == ','));
  }
  return !list[1];
}
