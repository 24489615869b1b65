#include "host/io/columns/row_groups.h"

#include "host/io/chunk.h"
#include "host/io/columns/container.h"
#include "host/io/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* The two texts follow it, each with its NUL. */
typedef struct {
  char name[sizeof KTM_COLUMNS_NAME];
  uint32_t version, card_bytes, sample_bytes;
} preamble;

_Static_assert(sizeof(preamble) == 28 && sizeof(ktm_row_group) == 64,
               "they are stored as they are");

uint64_t ktm_chunk_address(const ktm_row_group *group, int column) {
  uint64_t address = group->address + sizeof *group;
  for (int i = 0; i < column; i++)
    address += group->sizes[i];
  return address;
}

static void add_group(ktm_group_index *index, const ktm_row_group *group) {
  ktm_buffer_append(&index->groups[group->table], group, sizeof *group);
  index->rows[group->table] += group->rows;
  index->end = ktm_chunk_address(group, KTM_MOST_COLUMNS);
}

void ktm_group_index_free(ktm_group_index *index) {
  for (int table = 0; table < KTM_TABLES; table++)
    ktm_buffer_free(&index->groups[table]);
}

void ktm_put_preamble(const ktm_sample *sample, ktm_group_index *index, ktm_buffer *out) {
  const preamble head = {KTM_COLUMNS_NAME, KTM_COLUMNS_VERSION,
                         (uint32_t)strlen(sample->info.card) + 1,
                         (uint32_t)sample->metadata.size + 1};
  ktm_buffer_append(out, &head, sizeof head);
  ktm_buffer_append(out, sample->info.card, head.card_bytes);
  ktm_buffer_append(out, sample->metadata.data, head.sample_bytes);
  index->end = KTM_H5_SUPERBLOCK_BYTES + sizeof head + head.card_bytes + head.sample_bytes;
}

void ktm_put_row_group(const ktm_column_layout *layout, int table, const ktm_table_rows *rows,
                       ktm_group_index *index, ktm_buffer *out) {
  const ktm_table *shape = &layout->tables[table];
  ktm_row_group group = {index->end, (uint16_t)table, (uint16_t)rows->count, {0}};
  const size_t start = out->size;
  ktm_buffer_append(out, &group, sizeof group);
  for (int i = 0; i < shape->count; i++) {
    const ktm_column *column = &shape->columns[i];
    const size_t before = out->size;
    ktm_pack_chunk((ktm_chunk){rows->columns[i], column->size, shape->chunk_rows * column->per_row,
                               rows->count * column->per_row},
                   out);
    group.sizes[i] = (uint32_t)(out->size - before);
  }
  if (out->failed) return;
  memcpy(out->data + start, &group, sizeof group);
  add_group(index, &group);
  out->failed = index->groups[table].failed;
}

static bool read_at(int fd, uint64_t address, void *to, size_t bytes) {
  return to && pread(fd, to, bytes, (off_t)address) == (ssize_t)bytes;
}

static bool read_preamble(int fd, preamble *head) {
  return read_at(fd, KTM_H5_SUPERBLOCK_BYTES, head, sizeof *head) &&
         memcmp(head->name, KTM_COLUMNS_NAME, sizeof head->name) == 0;
}

bool ktm_has_column_preamble(const char *path) {
  const int fd = open(path, O_RDONLY | O_CLOEXEC);
  const bool found = fd >= 0 && read_preamble(fd, &(preamble){0});
  if (fd >= 0) close(fd);
  return found;
}

static ktm_status read_sample(ktm_group_reader *reader, const char *path, ktm_error *error) {
  preamble head = {0};
  const bool found = read_preamble(reader->fd, &head);
  if (found) KTM_TRY(ktm_check_columns_version(path, head.version, error));
  const size_t bytes = (size_t)head.card_bytes + head.sample_bytes;
  const bool fits = head.card_bytes > 0 && head.sample_bytes > 0 && bytes / 2 <= KTM_MAX_LINE_BYTES;
  char *texts = found && fits ? ktm_buffer_reserve(&reader->packed, bytes) : NULL;
  reader->index.end = KTM_H5_SUPERBLOCK_BYTES + sizeof head + bytes;
  if (!read_at(reader->fd, reader->index.end - bytes, texts, bytes) || texts[bytes - 1])
    return ktm_fail(error, KTM_BAD_INPUT, "%s is cut off or damaged before its first event", path);
  ktm_error cause;
  if (ktm_sample_parse(texts + head.card_bytes, texts, &reader->sample, &cause) != KTM_OK)
    return ktm_fail(error, cause.status, "%s: %s", path, cause.message);
  reader->layout = ktm_column_layout_of(reader->sample.weights.count);
  return KTM_OK;
}

/* Only the last group of a table may lack rows. */
static bool read_next_head(const ktm_group_reader *reader, uint64_t file_bytes,
                           ktm_row_group *group) {
  const ktm_group_index *index = &reader->index;
  if (!read_at(reader->fd, index->end, group, sizeof *group) || group->address != index->end ||
      group->table >= KTM_TABLES)
    return false;
  const size_t chunk_rows = reader->layout.tables[group->table].chunk_rows;
  return group->rows > 0 && group->rows <= chunk_rows &&
         index->rows[group->table] % chunk_rows == 0 &&
         ktm_chunk_address(group, KTM_MOST_COLUMNS) <= file_bytes;
}

static bool is_sound(ktm_group_reader *reader, const ktm_row_group *group) {
  ktm_table_rows rows = {0};
  reader->packed.failed |= !ktm_table_rows_alloc(&reader->layout.tables[group->table], &rows);
  const bool sound = !reader->packed.failed && ktm_read_row_group(reader, group, &rows);
  ktm_table_rows_free(&rows);
  return sound;
}

ktm_status ktm_group_reader_open(const char *path, uint64_t check_from, ktm_group_reader *reader,
                                 ktm_error *error) {
  *reader = (ktm_group_reader){.fd = open(path, O_RDONLY | O_CLOEXEC)};
  struct stat file;
  if (reader->fd < 0 || fstat(reader->fd, &file) != 0)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
  KTM_TRY(read_sample(reader, path, error));
  for (ktm_row_group group; read_next_head(reader, (uint64_t)file.st_size, &group) &&
                            (group.address < check_from || is_sound(reader, &group));) {
    add_group(&reader->index, &group);
    if (reader->index.groups[group.table].failed) return ktm_out_of_memory(error);
  }
  return reader->packed.failed ? ktm_out_of_memory(error) : KTM_OK;
}

bool ktm_read_row_group(ktm_group_reader *reader, const ktm_row_group *group,
                        ktm_table_rows *rows) {
  const ktm_table *table = &reader->layout.tables[group->table];
  for (int i = 0; i < table->count; i++) {
    void *stream = ktm_buffer_reserve(&reader->packed, group->sizes[i]);
    if (!read_at(reader->fd, ktm_chunk_address(group, i), stream, group->sizes[i]) ||
        !ktm_unpack_chunk(stream, group->sizes[i], rows->columns[i],
                          table->chunk_rows * ktm_row_bytes(&table->columns[i])))
      return false;
  }
  rows->count = group->rows;
  return true;
}

void ktm_group_reader_close(ktm_group_reader *reader) {
  if (reader->fd >= 0) close(reader->fd);
  ktm_sample_free(&reader->sample);
  ktm_group_index_free(&reader->index);
  ktm_buffer_free(&reader->packed);
}
