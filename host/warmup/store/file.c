#include "host/warmup/store/file.h"

#include "host/base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_BYTES = 1 << 27, MOST_TRIES = 10000 };
static const char magic[KTM_WORD_BYTES] = "KTMWARMU";

void ktm_warm_up_file_encode(const ktm_warm_up_file *file, ktm_buffer *out) {
  ktm_begin_fields(out, magic, KTM_WARM_UP_FORMAT);
  ktm_put_text_field(out, file->release);
  ktm_put_text_field(out, file->card);
  for (const ktm_stored_part *part = file->parts; part < file->parts + file->part_count; part++) {
    ktm_put_text_field(out, part->name);
    ktm_put_field(out, part->image.data, part->image.size);
  }
  ktm_end_fields(out);
}

static ktm_status damaged(const char *path, const char *cause, ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT,
                  "warm-up: %s is damaged: %s. Remove it, and it will be made again", path, cause);
}

static bool take_fields(ktm_bytes fields, ktm_warm_up_file *file) {
  if (!ktm_take_text_field(&fields, &file->release) || !ktm_take_text_field(&fields, &file->card))
    return false;
  while (fields.size > 0 && file->part_count < KTM_MOST_STORED_PARTS) {
    ktm_stored_part *part = &file->parts[file->part_count++];
    if (!ktm_take_text_field(&fields, &part->name) || !ktm_take_field(&fields, &part->image))
      return false;
  }
  return fields.size == 0;
}

ktm_status ktm_warm_up_file_decode(ktm_bytes bytes, const char *path, ktm_warm_up_file *file,
                                   ktm_error *error) {
  *file = (ktm_warm_up_file){0};
  ktm_bytes fields;
  const ktm_frame_state state = ktm_open_frame(bytes, magic, &file->format, &fields);
  if (state == KTM_FRAME_FOREIGN)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "warm-up: %s is not a warm-up file of ktmerge, and is left as it is. Name "
                    "another",
                    path);
  if (state == KTM_FRAME_CUT_SHORT) return damaged(path, "it is cut short", error);
  if (state == KTM_FRAME_WRONG_CHECKSUM)
    return damaged(path, "its checksum is wrong, so it was cut short or changed", error);
  if (file->format > KTM_WARM_UP_FORMAT) return KTM_OK;
  if (file->format == KTM_WARM_UP_FORMAT && take_fields(fields, file)) return KTM_OK;
  return damaged(path, "its fields do not fit together", error);
}

static ktm_status cannot(const char *verb, const char *path, int cause, ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT, "warm-up: cannot %s %s: %s", verb, path, strerror(cause));
}

ktm_status ktm_warm_up_file_read(const char *path, ktm_buffer *content, ktm_warm_up_file *file,
                                 ktm_error *error) {
  *file = (ktm_warm_up_file){0};
  content->size = 0;
  struct stat status;
  if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
    return ktm_fail(error, KTM_BAD_INPUT, "warm-up: %s is not a regular file", path);
  const int cause = ktm_read_file(path, MOST_BYTES, content);
  if (cause && cause != ENOENT) return cannot("read", path, cause, error);
  if (content->failed) return ktm_out_of_memory(error);
  if (content->size == 0) return KTM_OK;
  return ktm_warm_up_file_decode((ktm_bytes){content->data, content->size}, path, file, error);
}

/* A new file beside the one that it is to replace, with a name that no other writer has. */
typedef struct {
  char target[PATH_MAX], name[PATH_MAX + 32];
  FILE *stream;
} draft;

/* Through a symbolic link it is the target that is replaced. */
static ktm_status open_draft(const char *path, draft *self, ktm_error *error) {
  if (strlen(path) >= PATH_MAX) return cannot("write", path, ENAMETOOLONG, error);
  if (!realpath(path, self->target)) snprintf(self->target, sizeof self->target, "%s", path);
  if (access(self->target, W_OK) != 0 && errno != ENOENT)
    return cannot("write", path, errno, error);
  for (int number = 1; number <= MOST_TRIES; number++) {
    snprintf(self->name, sizeof self->name, "%s.%d.partial", self->target, number);
    self->stream = fopen(self->name, "wbxe");
    if (self->stream) return KTM_OK;
    if (errno != EEXIST) break;
  }
  return cannot("write", path, errno, error);
}

ktm_status ktm_warm_up_file_check_writable(const char *path, ktm_error *error) {
  draft probe;
  KTM_TRY(open_draft(path, &probe, error));
  fclose(probe.stream);
  unlink(probe.name);
  return KTM_OK;
}

static ktm_status replace(const char *path, const ktm_buffer *bytes, ktm_error *error) {
  draft next;
  KTM_TRY(open_draft(path, &next, error));
  int cause = 0;
  if (fwrite(bytes->data, 1, bytes->size, next.stream) != bytes->size || fflush(next.stream) != 0 ||
      fsync(fileno(next.stream)) != 0)
    cause = errno;
  if (fclose(next.stream) != 0 && !cause) cause = errno;
  if (!cause && rename(next.name, next.target) != 0) cause = errno;
  if (!cause) return KTM_OK;
  unlink(next.name);
  return cannot("write", path, cause, error);
}

ktm_status ktm_warm_up_file_write(const char *path, const ktm_warm_up_file *file,
                                  ktm_error *error) {
  ktm_buffer bytes = {0};
  ktm_warm_up_file_encode(file, &bytes);
  const ktm_status status = bytes.failed ? ktm_out_of_memory(error) : replace(path, &bytes, error);
  ktm_buffer_free(&bytes);
  return status;
}
