#include "host/io/fields.h"

#include <endian.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

enum { WORD = KTM_WORD_BYTES, HEADER_BYTES = 2 * WORD };

static void put_word(ktm_buffer *out, uint64_t value) {
  value = htole64(value);
  ktm_buffer_append(out, &value, WORD);
}

/* The padding keeps every field aligned. */
static size_t padding(uint64_t size) {
  return (WORD - size % WORD) % WORD;
}

void ktm_begin_fields(ktm_buffer *out, const char magic[KTM_WORD_BYTES], uint64_t version) {
  ktm_buffer_append(out, magic, WORD);
  put_word(out, version);
}

void ktm_put_field(ktm_buffer *out, const void *data, size_t size) {
  put_word(out, size);
  ktm_buffer_append(out, data, size);
  ktm_buffer_append(out, (char[WORD]){0}, padding(size));
}

void ktm_put_text_field(ktm_buffer *out, const char *text) {
  ktm_put_field(out, text, strlen(text) + 1);
}

void ktm_end_fields(ktm_buffer *out) {
  put_word(out, crc32_z(0, (const Bytef *)out->data, out->size));
}

static uint64_t word_at(const char *place) {
  uint64_t value;
  memcpy(&value, place, WORD);
  return le64toh(value);
}

ktm_frame_state ktm_open_frame(ktm_bytes file, const char magic[KTM_WORD_BYTES], uint64_t *version,
                               ktm_bytes *fields) {
  const char *start = file.data;
  if (file.size > 0 && memcmp(start, magic, file.size < WORD ? file.size : WORD) != 0)
    return KTM_FRAME_FOREIGN;
  if (file.size < HEADER_BYTES + WORD) return KTM_FRAME_CUT_SHORT;
  const size_t checked = file.size - WORD;
  if (file.size % WORD || word_at(start + checked) != crc32_z(0, file.data, checked))
    return KTM_FRAME_WRONG_CHECKSUM;
  *version = word_at(start + WORD);
  *fields = (ktm_bytes){start + HEADER_BYTES, checked - HEADER_BYTES};
  return KTM_FRAME_SOUND;
}

bool ktm_take_field(ktm_bytes *fields, ktm_bytes *field) {
  const char *start = fields->data;
  if (fields->size < WORD || word_at(start) > fields->size - WORD) return false;
  *field = (ktm_bytes){start + WORD, word_at(start)};
  const size_t used = WORD + field->size + padding(field->size);
  *fields = (ktm_bytes){start + used, fields->size - used};
  return true;
}

bool ktm_take_text_field(ktm_bytes *fields, const char **text) {
  ktm_bytes field;
  if (!ktm_take_field(fields, &field) || field.size == 0) return false;
  *text = field.data;
  return (*text)[field.size - 1] == '\0';
}

int ktm_read_file(const char *path, size_t limit, ktm_buffer *content) {
  FILE *file = fopen(path, "rbe");
  if (!file) return errno;
  while (content->size <= limit && !feof(file) && !ferror(file) &&
         ktm_buffer_reserve(content, BUFSIZ))
    content->size += fread(content->data + content->size, 1, BUFSIZ, file);
  const int cause = ferror(file) ? errno : 0;
  fclose(file);
  return cause;
}
