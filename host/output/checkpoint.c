#include "host/output/checkpoint.h"

#include "host/base/error.h"
#include "host/io/output.h"

#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

enum { VERSION = 1, WORD = sizeof(uint64_t), MAX_BYTES = 1 << 26 };
static const char magic[WORD] = "KTMCHECK";

static void put_word(ktm_buffer *out, uint64_t value) {
  value = htole64(value);
  ktm_buffer_append(out, &value, WORD);
}

/* The padding keeps every field aligned. */
static size_t padding(uint64_t size) {
  return (WORD - size % WORD) % WORD;
}

static void put_field(ktm_buffer *out, const void *data, size_t size) {
  put_word(out, size);
  ktm_buffer_append(out, data, size);
  ktm_buffer_append(out, (char[WORD]){0}, padding(size));
}

static void put_manifest(ktm_buffer *out, const ktm_manifest *manifest,
                         const ktm_provenance *provenance) {
  ktm_buffer line = {0};
  ktm_manifest_write(manifest, provenance, &line);
  out->failed |= line.failed;
  put_field(out, line.data, line.size + 1);
  ktm_buffer_free(&line);
}

void ktm_checkpoint_encode(const ktm_checkpoint *checkpoint, ktm_buffer *out) {
  ktm_buffer_append(out, magic, WORD);
  put_word(out, VERSION);
  put_field(out, checkpoint->identity, strlen(checkpoint->identity) + 1);
  put_manifest(out, &checkpoint->run, &checkpoint->provenance);
  put_manifest(out, &checkpoint->file, NULL);
  for (int i = 0; i < checkpoint->state_count; i++)
    put_field(out, checkpoint->states[i].data, checkpoint->states[i].size);
  put_word(out, crc32_z(0, (const Bytef *)out->data, out->size));
}

static uint64_t word_at(const char *place) {
  uint64_t value;
  memcpy(&value, place, WORD);
  return le64toh(value);
}

/* `rest` is a whole number of words. */
static bool take_field(ktm_bytes *rest, ktm_bytes *field) {
  const char *start = rest->data;
  if (rest->size < WORD || word_at(start) > rest->size - WORD) return false;
  *field = (ktm_bytes){start + WORD, word_at(start)};
  size_t used = WORD + field->size + padding(field->size);
  *rest = (ktm_bytes){start + used, rest->size - used};
  return true;
}

static bool take_text(ktm_bytes *rest, const char **text) {
  ktm_bytes field;
  if (!take_field(rest, &field) || field.size == 0) return false;
  *text = field.data;
  return (*text)[field.size - 1] == '\0';
}

static ktm_status damaged(const char *source, const char *cause, ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT, "the checkpoint %s is damaged: %s; --force starts again",
                  source, cause);
}

static ktm_status decode_fields(ktm_bytes rest, const char *source, ktm_checkpoint *checkpoint,
                                ktm_error *error) {
  const char *run, *file;
  bool sound =
      take_text(&rest, &checkpoint->identity) && take_text(&rest, &run) && take_text(&rest, &file);
  for (checkpoint->state_count = 0; sound && rest.size > 0; checkpoint->state_count++)
    sound = checkpoint->state_count < KTM_MAX_SINKS &&
            take_field(&rest, &checkpoint->states[checkpoint->state_count]);
  if (!sound) return damaged(source, "its fields do not fit together", error);
  KTM_TRY(ktm_manifest_read(run, source, &checkpoint->run, &checkpoint->provenance, error));
  return ktm_manifest_read(file, source, &checkpoint->file, NULL, error);
}

ktm_status ktm_checkpoint_decode(ktm_bytes bytes, const char *source, ktm_checkpoint *checkpoint,
                                 ktm_error *error) {
  checkpoint->provenance = (ktm_provenance){0};
  const char *start = bytes.data;
  if (bytes.size < (size_t)3 * WORD) return damaged(source, "it is cut short", error);
  if (memcmp(start, magic, WORD) != 0)
    return damaged(source, "it does not start like a checkpoint", error);
  const size_t checked = bytes.size - WORD;
  if (bytes.size % WORD || word_at(start + checked) != crc32_z(0, bytes.data, checked))
    return damaged(source, "its checksum is wrong", error);
  if (word_at(start + WORD) != VERSION)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "the checkpoint %s has format version %" PRIu64 ", and this ktmerge reads %d",
                    source, word_at(start + WORD), VERSION);
  const size_t header = (size_t)2 * WORD;
  return decode_fields((ktm_bytes){start + header, checked - header}, source, checkpoint, error);
}

ktm_status ktm_checkpoint_write(const char *path, const ktm_checkpoint *checkpoint,
                                ktm_error *error) {
  ktm_buffer out = {0};
  ktm_checkpoint_encode(checkpoint, &out);
  ktm_status status = out.failed
                          ? ktm_out_of_memory(error)
                          : ktm_output_whole(path, KTM_REPLACE_ALL, out.data, out.size, error);
  ktm_buffer_free(&out);
  return status;
}

ktm_status ktm_checkpoint_read(const char *path, ktm_buffer *content, ktm_checkpoint *checkpoint,
                               ktm_error *error) {
  checkpoint->provenance = (ktm_provenance){0};
  FILE *file = fopen(path, "rbe");
  if (!file) return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
  while (content->size <= MAX_BYTES && !feof(file) && !ferror(file) &&
         ktm_buffer_reserve(content, BUFSIZ))
    content->size += fread(content->data + content->size, 1, BUFSIZ, file);
  int cause = ferror(file) ? errno : 0;
  fclose(file);
  if (cause) return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", path, strerror(cause));
  if (content->failed) return ktm_out_of_memory(error);
  if (content->size > MAX_BYTES) return damaged(path, "it is larger than 64 MiB", error);
  return ktm_checkpoint_decode((ktm_bytes){content->data, content->size}, path, checkpoint, error);
}
