/* The preamble and the row groups of a file of columns, which describe themselves. So they can be
 * found and read before HDF5's own index exists. */
#ifndef KTM_HOST_IO_COLUMNS_ROW_GROUPS_H
#define KTM_HOST_IO_COLUMNS_ROW_GROUPS_H

#include "host/io/columns/layout.h"
#include "host/io/metadata.h"

/* The chunks follow it. */
typedef struct {
  uint64_t address; /* its own, which tells it from other bytes */
  uint16_t table, rows;
  uint32_t sizes[KTM_MOST_COLUMNS];
} ktm_row_group;

/* Of a chunk in the file; for the column after the last, the end of the group. */
uint64_t ktm_chunk_address(const ktm_row_group *group, int column);

/* The groups of each table. Zero-initialise it. */
typedef struct {
  ktm_buffer groups[KTM_TABLES];
  uint64_t rows[KTM_TABLES];
  uint64_t end; /* of the last one, or else of the preamble */
} ktm_group_index;

static inline size_t ktm_group_count(const ktm_group_index *index, int table) {
  return index->groups[table].size / sizeof(ktm_row_group);
}
static inline const ktm_row_group *ktm_groups_of(const ktm_group_index *index, int table) {
  return (const ktm_row_group *)index->groups[table].data;
}
void ktm_group_index_free(ktm_group_index *index);

/* These two append to `out` what goes at index->end, and add it to the index. Rows are in planes.
 */
void ktm_put_preamble(const ktm_sample *sample, ktm_group_index *index, ktm_buffer *out);
void ktm_put_row_group(const ktm_column_layout *layout, int table, const ktm_table_rows *rows,
                       ktm_group_index *index, ktm_buffer *out);

bool ktm_has_column_preamble(const char *path);

typedef struct {
  int fd;
  ktm_sample sample;
  ktm_column_layout layout;
  ktm_group_index index;
  ktm_buffer packed;
} ktm_group_reader;

/* Finds the groups up to the first that is not whole. From byte `check_from` on, that is tested by
 * unpacking them. Close the reader whatever the status. */
ktm_status ktm_group_reader_open(const char *path, uint64_t check_from, ktm_group_reader *reader,
                                 ktm_error *error);
/* Gives the rows in planes. False if the group is damaged. */
bool ktm_read_row_group(ktm_group_reader *reader, const ktm_row_group *group, ktm_table_rows *rows);
void ktm_group_reader_close(ktm_group_reader *reader);

#endif
