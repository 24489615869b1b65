#include "host/base/escape.h"

#include "host/base/unicode.h"

#include <string.h>

static const char replacement_character[] = "\xEF\xBF\xBD";

static const struct {
  char character;
  const char *entity;
} entities[] = {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&apos;"}};
enum { ENTITIES = sizeof entities / sizeof *entities, ENTITIES_BETWEEN_TAGS = 3 };

/* XML and YAML forbid U+FFFE and U+FFFF. */
static bool is_forbidden(const char *text) {
  return strncmp(text, "\xEF\xBF\xBE", 3) == 0 || strncmp(text, "\xEF\xBF\xBF", 3) == 0;
}

/* Copies one character and returns what follows it. */
static const char *copy_character(ktm_buffer *out, const char *text) {
  size_t length = ktm_utf8_length(text);
  if (length == 0 || is_forbidden(text)) {
    ktm_buffer_printf(out, "%s", replacement_character);
    return text + 1;
  }
  ktm_buffer_append(out, text, length);
  return text + length;
}

static const char *xml_stand_in(char character, int entity_count) {
  for (int i = 0; i < entity_count; i++)
    if (character == entities[i].character) return entities[i].entity;
  bool control = (unsigned char)character < ' ' && character != '\n' && character != '\t';
  return control ? replacement_character : NULL;
}

static void escape_xml(ktm_buffer *out, const char *text, int entity_count) {
  while (*text) {
    const char *stand_in = xml_stand_in(*text, entity_count);
    if (stand_in) ktm_buffer_printf(out, "%s", stand_in);
    text = stand_in ? text + 1 : copy_character(out, text);
  }
}

void ktm_escape_xml(ktm_buffer *out, const char *text) {
  escape_xml(out, text, ENTITIES_BETWEEN_TAGS);
}

void ktm_escape_xml_attribute(ktm_buffer *out, const char *text) {
  escape_xml(out, text, ENTITIES);
}

void ktm_unescape_xml(char *text) {
  char *out = text;
  while (*text) {
    char character = *text;
    size_t length = 1;
    for (int i = 0; *text == '&' && i < ENTITIES; i++)
      if (strncmp(text, entities[i].entity, strlen(entities[i].entity)) == 0) {
        character = entities[i].character;
        length = strlen(entities[i].entity);
      }
    *out++ = character;
    text += length;
  }
  *out = '\0';
}

void ktm_escape_quoted(ktm_buffer *out, const char *text) {
  ktm_buffer_printf(out, "\"");
  while (*text) {
    if (*text == '"' || *text == '\\')
      ktm_buffer_printf(out, "\\%c", *text++);
    else if ((unsigned char)*text < ' ' || *text == 0x7F)
      ktm_buffer_printf(out, "\\u%04x", *text++);
    else
      text = copy_character(out, text);
  }
  ktm_buffer_printf(out, "\"");
}
