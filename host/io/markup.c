#include "host/io/markup.h"

#include "host/base/error.h"
#include "host/io/escape.h"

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

static bool take_tag(ktm_markup *markup, ktm_markup_token *token) {
  char *name = markup->rest;
  markup->in_tag = false;
  if (*name == '!' || *name == '?') {
    bool comment = strncmp(name, "!--", 3) == 0, cdata = strncmp(name, "![CDATA[", 8) == 0;
    markup->skip_to = comment ? "-->" : (cdata ? "]]>" : ">");
    return false;
  }
  char *end = end_of_tag(name);
  markup->in_tag = *end == '<';
  markup->skip_to = *end ? NULL : ">";
  markup->rest = *end ? end + 1 : NULL;
  *end = '\0';
  char *attributes = name + strcspn(name, blanks);
  if (*attributes) *attributes++ = '\0';
  *token = (ktm_markup_token){KTM_MARKUP_TAG, name, attributes};
  /* The file may end within a name. */
  return markup->rest || !ktm_lines_unterminated(markup->lines);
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
    else if (markup->in_tag ? take_tag(markup, token) : take_text(markup, token))
      return KTM_OK;
  }
}

char *ktm_markup_attribute(const ktm_markup_token *tag, const char *name) {
  for (char *key = tag->attributes, *equals; (equals = strchr(key, '='));) {
    key += strspn(key, blanks);
    char *value = equals + 1 + strspn(equals + 1, blanks);
    char *end = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    value += end != NULL;
    if (!end) end = value + strcspn(value, blanks);
    if (strcspn(key, " \t=") == strlen(name) && strncmp(key, name, strlen(name)) == 0) {
      *end = '\0';
      ktm_unescape_xml(value);
      return value;
    }
    key = end + (*end != '\0');
  }
  return NULL;
}
