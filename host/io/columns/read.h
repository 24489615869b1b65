/* Turns the rows of a file of columns into events, whatever fetches them. */
#ifndef KTM_HOST_IO_COLUMNS_READ_H
#define KTM_HOST_IO_COLUMNS_READ_H

#include "host/io/columns/layout.h"
#include "host/io/parser.h"

/* Gives a table's rows from `first` on, a multiple of its chunk's, as plain numbers. It gives none
 * at the end, and is false for damage. */
typedef bool ktm_fetch_rows(ktm_parse *parse, int table, uint64_t first, ktm_table_rows *rows);

/* Zero-initialise it. */
typedef struct {
  ktm_column_layout layout;
  ktm_fetch_rows *fetch;
  struct ktm_held_rows {
    ktm_table_rows rows;
    uint64_t first;
    size_t taken;
  } held[KTM_TABLES];
} ktm_column_cursor;

/* Once the parse has the file's metadata, which this adopts. */
ktm_status ktm_column_cursor_start(ktm_column_cursor *cursor, ktm_fetch_rows *fetch,
                                   ktm_parse *parse, ktm_error *error);
/* Builds the next event in the parse's record. If a table has too few rows, the file is cut off. */
ktm_status ktm_column_cursor_next(ktm_column_cursor *cursor, ktm_parse *parse, ktm_error *error);
void ktm_column_cursor_free(ktm_column_cursor *cursor);

/* For a file that HDF5 cannot open, since its end is missing. It gives the whole events. */
extern const ktm_parser ktm_row_group_parser;

#endif
