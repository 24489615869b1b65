/* The tables of an HDF5 file of hadrons. docs/formats.md describes them for users.
 *
 * The file is only ever appended to, so it survives a kill and resumes like text:
 *
 *   superblock | preamble | row groups ... | HDF5's indexes and headers
 *
 * A row group is one chunk of each column of one table. The groups stand in the order of the events
 * that filled them. The superblock is blank until the end is written. */
#ifndef KTM_HOST_IO_COLUMNS_LAYOUT_H
#define KTM_HOST_IO_COLUMNS_LAYOUT_H

#include "host/event/event_record.h"

/* The dataset that holds the version, and marks the layout. */
#define KTM_COLUMNS_NAME "ktmerge_columns"
#define KTM_TOOLS_NAME "tools"
#define KTM_RUN_ATTRIBUTES_NAME "run_attributes"

enum { KTM_COLUMNS_VERSION = 1, KTM_MOST_COLUMNS = 13 };

typedef enum {
  KTM_EVENT_TABLE,
  KTM_PARTICLE_TABLE,
  KTM_VERTEX_TABLE,
  KTM_ATTRIBUTE_TABLE,
  KTM_TABLES
} ktm_table_index;

/* The first columns of the events count their rows in the other tables. */
enum { KTM_COUNT_COLUMNS = KTM_TABLES - 1, KTM_WEIGHT_COLUMN = KTM_COUNT_COLUMNS };

typedef struct {
  const char *name, *unit;
  size_t member; /* its offset in ktm_columns; 0 for a count */
  size_t size;   /* of a number, and so the number of planes */
  bool is_real;
  size_t width;   /* the numbers in a row; 0 for a dataset of one dimension */
  size_t per_row; /* the same, but 1 for that */
} ktm_column;

typedef struct {
  const char *name;
  ktm_record_table in_record;
  size_t offsets; /* the member of ktm_columns that gives each event's rows */
  size_t chunk_rows;
  int count;
  ktm_column columns[KTM_MOST_COLUMNS];
} ktm_table;

typedef struct {
  ktm_table tables[KTM_TABLES];
} ktm_column_layout;

ktm_column_layout ktm_column_layout_of(int weight_count);
ktm_status ktm_check_columns_version(const char *path, double version, ktm_error *error);

static inline size_t ktm_row_bytes(const ktm_column *column) {
  return column->size * column->per_row;
}

static inline void *ktm_member_of(const ktm_columns *at, size_t member) {
  void *column;
  memcpy((void *)&column, (const char *)at + member, sizeof column);
  return column;
}

/* Some rows of each column of a table, with room for a chunk. Zero-initialise it. */
typedef struct {
  uint8_t *columns[KTM_MOST_COLUMNS];
  size_t count;
} ktm_table_rows;

/* False for lack of memory. Free the rows in either case. */
bool ktm_table_rows_alloc(const ktm_table *table, ktm_table_rows *rows);
void ktm_table_rows_free(ktm_table_rows *rows);

#endif
