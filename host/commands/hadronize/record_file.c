#include "host/commands/hadronize/record_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

static ktm_status failed(ktm_error *error) {
  return ktm_fail(
      error, KTM_FAILED,
      "cannot keep the events in a temporary file: %s; set TMPDIR to another folder, or "
      "give a file in place of the pipe",
      strerror(errno));
}

ktm_status ktm_record_file_open(FILE **file, ktm_error *error) {
  char name[PATH_MAX];
  const char *folder = getenv("TMPDIR");
  snprintf(name, sizeof name, "%s/ktmerge-XXXXXX", folder && *folder ? folder : "/tmp");
  const int descriptor = mkostemp(name, O_CLOEXEC);
  if (descriptor < 0) return failed(error);
  unlink(name);
  *file = fdopen(descriptor, "w+b");
  if (*file) return KTM_OK;
  close(descriptor);
  return ktm_out_of_memory(error);
}

ktm_status ktm_record_file_write(FILE *file, const ktm_event_record *record, ktm_error *error) {
  const ktm_columns *at = &record->at;
  const size_t rows[KTM_RECORD_TABLES] = {
      [KTM_EVENT_ROWS] = at->count,
      [KTM_WEIGHT_ROWS] = at->count * at->weight_count,
      [KTM_PARTICLE_ROWS] = (size_t)at->particle_offsets[at->count],
      [KTM_VERTEX_ROWS] = (size_t)at->vertex_offsets[at->count],
      [KTM_ATTRIBUTE_BYTES] = (size_t)at->attribute_offsets[at->count],
      [KTM_UNCONVERTED_ROWS] = (size_t)at->unconverted_offsets[at->count]};
  fwrite(rows, sizeof rows, 1, file);
#define WRITE(type, name, table, width) fwrite(at->name, (width) * sizeof(type), rows[table], file);
#define WRITE_OFFSETS(type, name, table, width)                                                    \
  fwrite(at->name + 1, sizeof(type), rows[table], file);
  KTM_EACH_COLUMN(WRITE, WRITE_OFFSETS)
  return ferror(file) ? failed(error) : KTM_OK;
}

ktm_status ktm_record_file_rewind(FILE *file, ktm_error *error) {
  return fflush(file) == 0 && fseek(file, 0, SEEK_SET) == 0 ? KTM_OK : failed(error);
}

static bool read_all(FILE *file, void *data, size_t bytes) {
  return fread(data, 1, bytes, file) == bytes;
}

ktm_status ktm_record_file_read(FILE *file, ktm_event_record *record, ktm_error *error) {
  ktm_columns *at = &record->at;
  size_t rows[KTM_RECORD_TABLES];
  ktm_event_record_clear(record);
  if (!read_all(file, rows, sizeof rows)) return ferror(file) ? failed(error) : KTM_OK;
  for (int table = 0; table < KTM_RECORD_TABLES; table++)
    if (rows[table] > record->capacity[table] &&
        !ktm_record_grow(record, (ktm_record_table)table, rows[table]))
      return ktm_out_of_memory(error);
  bool whole = true;
#define READ(type, name, table, width)                                                             \
  whole &= read_all(file, at->name, rows[table] * (width) * sizeof(type));
#define READ_OFFSETS(type, name, table, width)                                                     \
  whole &= read_all(file, at->name + 1, rows[table] * sizeof(type));
  KTM_EACH_COLUMN(READ, READ_OFFSETS)
  if (!whole) return failed(error);
  at->count = rows[KTM_EVENT_ROWS];
  at->weight_count = at->count ? rows[KTM_WEIGHT_ROWS] / at->count : 0;
  return KTM_OK;
}
