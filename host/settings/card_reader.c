/* Cards: one YAML mapping from keys to values, or to lists of values. */
#include "host/base/names.h"
#include "host/settings/card.h"
#include "host/settings/card_text.h"
#include "host/settings/value.h"

#include <string.h>
#include <yaml.h>

typedef struct {
  yaml_parser_t parser;
  yaml_event_t event;
  ktm_buffer text;
  ktm_settings *settings;
  ktm_error *error;
  size_t line;                      /* of the latest event, from 1 */
  size_t line_of[KTM_MAX_SETTINGS]; /* where each key stood, or 0 */
} card_reader;

#define refuse(reader, ...) ktm_fail((reader)->error, KTM_BAD_INPUT, __VA_ARGS__)

static bool is_at(const card_reader *reader, yaml_event_type_t type) {
  return reader->event.type == type;
}

static const char *scalar(const card_reader *reader) {
  return (const char *)reader->event.data.scalar.value;
}

static ktm_status advance(card_reader *reader) {
  yaml_parser_t *parser = &reader->parser;
  yaml_event_delete(&reader->event);
  if (yaml_parser_parse(parser, &reader->event)) {
    reader->line = reader->event.start_mark.line + 1;
    bool has_nul = is_at(reader, YAML_SCALAR_EVENT) &&
                   strlen(scalar(reader)) != reader->event.data.scalar.length;
    return has_nul ? refuse(reader, "text cannot hold a NUL character") : KTM_OK;
  }
  if (parser->error == YAML_MEMORY_ERROR) return ktm_out_of_memory(reader->error);
  if (parser->error == YAML_READER_ERROR) {
    reader->line = ktm_line_at(&reader->text, parser->problem_offset);
    return refuse(reader, "%s; save the card as UTF-8 text", parser->problem);
  }
  bool in_scanner = parser->error == YAML_SCANNER_ERROR && parser->context;
  reader->line = (in_scanner ? parser->context_mark : parser->problem_mark).line + 1;
  return refuse(reader, "%s; a card has one 'key: value' on each line", parser->problem);
}

static ktm_status expect_scalar(card_reader *reader, const char *key) {
  if (is_at(reader, YAML_SCALAR_EVENT)) return KTM_OK;
  return refuse(reader, "%s takes a value or a list of values; cards have no sections or aliases",
                key);
}

static bool takes_several(const ktm_setting *row) {
  return row->type == KTM_TYPE_PAIR || row->type == KTM_TYPE_FLAVOURS ||
         (ktm_holds_text(row) && row->type != KTM_TYPE_FILE);
}

/* Files are added one by one. The items of any other list are joined as a flag would give them. */
static ktm_status read_list(card_reader *reader, const ktm_setting *row, ktm_buffer *joined) {
  const char *separator = row->type == KTM_TYPE_NUMBERS ? ", " : ",";
  for (int count = 0;; count++) {
    KTM_TRY(advance(reader));
    if (is_at(reader, YAML_SEQUENCE_END_EVENT)) {
      if (ktm_is_repeated(row) && count) return KTM_OK;
      if (joined->failed) return ktm_out_of_memory(reader->error);
      return ktm_settings_set(reader->settings, row->key, count ? joined->data : "", reader->error);
    }
    KTM_TRY(expect_scalar(reader, row->key));
    if (ktm_is_repeated(row))
      KTM_TRY((count ? ktm_settings_add : ktm_settings_set)(reader->settings, row->key,
                                                            scalar(reader), reader->error));
    else if (count && !takes_several(row))
      return refuse(reader, "%s takes one value", row->key);
    else
      ktm_buffer_printf(joined, "%s%s", count ? separator : "", scalar(reader));
  }
}

static ktm_status read_value(card_reader *reader, const ktm_setting *row) {
  KTM_TRY(advance(reader));
  if (is_at(reader, YAML_SEQUENCE_START_EVENT)) {
    ktm_buffer joined = {0};
    ktm_status status = read_list(reader, row, &joined);
    ktm_buffer_free(&joined);
    return status;
  }
  KTM_TRY(expect_scalar(reader, row->key));
  bool is_plain = reader->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
  if (is_plain && ktm_choice_index("|~|null", scalar(reader)) >= 0)
    return refuse(reader, "%s has no value", row->key);
  return ktm_settings_set(reader->settings, row->key, scalar(reader), reader->error);
}

static ktm_status read_version(card_reader *reader) {
  KTM_TRY(advance(reader));
  KTM_TRY(expect_scalar(reader, KTM_CARD_VERSION_KEY));
  if (strcmp(scalar(reader), KTM_CARD_VERSION) == 0) return KTM_OK;
  return refuse(reader,
                "this card is of version %.20s; ktmerge " KTM_VERSION
                " reads version " KTM_CARD_VERSION,
                scalar(reader));
}

static ktm_status read_entry(card_reader *reader) {
  if (!is_at(reader, YAML_SCALAR_EVENT)) return refuse(reader, "expected a key");
  const char *key = scalar(reader) + strspn(scalar(reader), "-");
  if (ktm_same_name(key, KTM_CARD_VERSION_KEY)) return read_version(reader);
  int index;
  KTM_TRY(ktm_setting_find(key, "", &index, reader->error));
  const ktm_setting *row = ktm_setting_at(index);
  if (reader->line_of[index])
    return refuse(reader, "%s is given twice, first on line %zu%s", row->key,
                  reader->line_of[index],
                  row->type == KTM_TYPE_LINES ? "; write several lines as [a, b]"
                  : ktm_is_repeated(row)      ? "; write several files as [a, b]"
                                              : "");
  if (row->rival && reader->line_of[ktm_setting_rival(index)])
    return refuse(reader, "give %s (line %zu) or %s, not both", row->rival,
                  reader->line_of[ktm_setting_rival(index)], row->key);
  reader->line_of[index] = reader->line;
  return read_value(reader, row);
}

static ktm_status read_mapping(card_reader *reader) {
  for (;;) {
    KTM_TRY(advance(reader));
    if (is_at(reader, YAML_MAPPING_END_EVENT)) return KTM_OK;
    KTM_TRY(read_entry(reader));
  }
}

static ktm_status read_stream(card_reader *reader) {
  for (int mappings = 0; !is_at(reader, YAML_STREAM_END_EVENT);) {
    KTM_TRY(advance(reader));
    if (is_at(reader, YAML_MAPPING_START_EVENT)) {
      if (mappings++) return refuse(reader, "a card holds one YAML document, and this is a second");
      KTM_TRY(read_mapping(reader));
    } else if (is_at(reader, YAML_SEQUENCE_START_EVENT) || is_at(reader, YAML_ALIAS_EVENT) ||
               (is_at(reader, YAML_SCALAR_EVENT) && *scalar(reader)))
      return refuse(reader, "expected 'key: value', with a space after the colon");
  }
  return KTM_OK;
}

static ktm_status parse(card_reader *reader) {
  const ktm_buffer *text = &reader->text;
  if (!yaml_parser_initialize(&reader->parser)) return ktm_out_of_memory(reader->error);
  yaml_parser_set_input_string(&reader->parser, (const unsigned char *)text->data, text->size);
  ktm_status status = read_stream(reader);
  yaml_event_delete(&reader->event);
  yaml_parser_delete(&reader->parser);
  return status;
}

ktm_status ktm_settings_read_text(ktm_settings *settings, const char *text, size_t bytes,
                                  const char *name, ktm_error *error) {
  if (!name) name = "card";
  if (bytes > KTM_LARGEST_CARD)
    return ktm_fail(error, KTM_BAD_INPUT, "%s is not a card: it is larger than %d bytes", name,
                    KTM_LARGEST_CARD);
  ktm_error cause;
  card_reader reader = {.error = &cause};
  KTM_TRY(ktm_settings_copy(settings, &reader.settings, error));
  ktm_status status = ktm_clean_card_text(text, bytes, &reader.text, &reader.line, &cause);
  if (status == KTM_OK) status = parse(&reader);
  if (status == KTM_OK) {
    ktm_settings earlier = *settings;
    *settings = *reader.settings;
    *reader.settings = earlier;
  } else {
    ktm_record_error(error, status, "%s:%zu: %s", name, reader.line, cause.message);
  }
  ktm_buffer_free(&reader.text);
  ktm_settings_free(reader.settings);
  return status;
}
