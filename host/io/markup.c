#include "host/io/markup.h"

#include "host/base/error.h"
#include "host/base/escape.h"

#include <string.h>

static const char blanks[] = " \t";

static bool starts_tag(char character) {
  return character == '/' || character == '!' || character == '?' ||
         ((character | 0x20) >= 'a' && (character | 0x20) <= 'z');
}

/* A '<' ends an unfinished tag too, so that "x <y" in a card cannot swallow the next real one. */
static void pass_hidden(ktm_markup *markup) {
  bool is_tag = strcmp(markup->skip_to, ">") == 0;
  char *end = is_tag ? strpbrk(markup->rest, "<>") : strstr(markup->rest, markup->skip_to);
  markup->rest = end && *end != '<' ? end + strlen(markup->skip_to) : end;
  if (end) markup->skip_to = NULL;
}

static char *end_of_tag(char *text) {
  for (text += strcspn(text, "<>\"'"); *text == '"' || *text == '\'';) {
    char *closing = strchr(text + 1, *text);
    text = (closing ? closing : text) + 1;
    text += strcspn(text, "<>\"'");
  }
  return text;
}

static bool opens_hidden(ktm_markup *markup) {
  const char *name = markup->rest;
  if (*name != '!' && *name != '?') return false;
  bool comment = strncmp(name, "!--", 3) == 0, cdata = strncmp(name, "![CDATA[", 8) == 0;
  markup->skip_to = comment ? "-->" : (cdata ? "]]>" : ">");
  markup->in_tag = false;
  return true;
}

/* Whether the tag ends in this line, which is cut there. */
static bool cut_tag(ktm_markup *markup, char *line) {
  char *end = end_of_tag(line);
  markup->in_tag = *end == '<';
  markup->rest = *end ? end + 1 : NULL;
  *end = '\0';
  return markup->rest != NULL;
}

/* *tag is its first line, and becomes all of it, or NULL if the file ends within it. */
static ktm_status join_lines_of_tag(ktm_markup *markup, char **tag, ktm_error *error) {
  ktm_buffer *joined = &markup->long_tag;
  joined->size = 0;
  ktm_buffer_printf(joined, "%s", *tag);
  for (bool ended = false; !ended;) {
    KTM_TRY(ktm_lines_next(markup->lines, tag, error));
    if (!*tag) return KTM_OK;
    ended = cut_tag(markup, *tag);
    if (joined->size < KTM_MAX_LINE_BYTES) ktm_buffer_printf(joined, " %s", *tag);
  }
  *tag = joined->data;
  return joined->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status read_tag(ktm_markup *markup, ktm_markup_token *token, ktm_error *error) {
  char *name = markup->rest;
  *token = (ktm_markup_token){.kind = KTM_MARKUP_END};
  if (!cut_tag(markup, name)) KTM_TRY(join_lines_of_tag(markup, &name, error));
  if (!name) return KTM_OK;
  char *attributes = name + strcspn(name, blanks);
  if (*attributes) *attributes++ = '\0';
  *token = (ktm_markup_token){KTM_MARKUP_TAG, name, attributes};
  return KTM_OK;
}

static bool take_text(ktm_markup *markup, ktm_markup_token *token) {
  char *text = markup->rest, *end = strchr(text, '<');
  while (end && !starts_tag(end[1]))
    end = strchr(end + 1, '<');
  markup->in_tag = end != NULL;
  markup->rest = end ? end + 1 : NULL;
  if (end) *end = '\0';
  *token = (ktm_markup_token){KTM_MARKUP_TEXT, text, NULL};
  return text[strspn(text, blanks)] != '\0';
}

ktm_status ktm_markup_next(ktm_markup *markup, ktm_markup_token *token, ktm_error *error) {
  for (;;) {
    if (!markup->rest) KTM_TRY(ktm_lines_next(markup->lines, &markup->rest, error));
    if (!markup->rest) {
      *token = (ktm_markup_token){.kind = KTM_MARKUP_END};
      return KTM_OK;
    }
    if (markup->skip_to)
      pass_hidden(markup);
    else if (markup->in_tag && !opens_hidden(markup))
      return read_tag(markup, token, error);
    else if (!markup->skip_to && take_text(markup, token))
      return markup->value.failed ? ktm_out_of_memory(error) : KTM_OK;
  }
}

const char *ktm_markup_attribute(ktm_markup *markup, const ktm_markup_token *tag,
                                 const char *name) {
  for (char *key = tag->attributes, *equals; (equals = strchr(key, '='));) {
    key += strspn(key, blanks);
    char *value = equals + 1 + strspn(equals + 1, blanks);
    char *end = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    value += end != NULL;
    if (!end) end = value + strcspn(value, blanks);
    if (strcspn(key, " \t=") == strlen(name) && strncmp(key, name, strlen(name)) == 0) {
      markup->value.size = 0;
      ktm_buffer_append(&markup->value, value, (size_t)(end - value));
      ktm_buffer_append(&markup->value, "", 1);
      if (markup->value.failed) return NULL;
      ktm_unescape_xml(markup->value.data);
      return markup->value.data;
    }
    key = end + (*end != '\0');
  }
  return NULL;
}

void ktm_markup_free(ktm_markup *markup) {
  ktm_buffer_free(&markup->long_tag);
  ktm_buffer_free(&markup->value);
}
