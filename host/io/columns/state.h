/* What a checkpoint holds of a file of columns: its mark, and the rows that fill no chunk yet. */
#ifndef KTM_HOST_IO_COLUMNS_STATE_H
#define KTM_HOST_IO_COLUMNS_STATE_H

#include "host/io/columns/layout.h"
#include "host/io/output.h"
#include "host/io/whole_events.h"

/* The state of any other event file is only a mark. */
static inline bool ktm_state_is_of_columns(size_t bytes) {
  return bytes > sizeof(ktm_output_mark);
}

/* Adds each table's rows, in planes, to a state that has its mark. */
void ktm_put_open_rows(const ktm_column_layout *layout, const ktm_table_rows rows[KTM_TABLES],
                       ktm_buffer *state);
/* `path` is for a message. */
ktm_status ktm_read_column_state(const void *state, size_t bytes, const char *path,
                                 const ktm_column_layout *layout, ktm_output_mark *mark,
                                 ktm_table_rows rows[KTM_TABLES], ktm_error *error);

/* As ktm_last_cut_in_text, for a file that had `saved_events` at byte `start`. If the cut has
 * events, `open_rows` is set to what follows the mark in its state. */
ktm_status ktm_last_cut_in_columns(const char *name, uint64_t start, uint64_t saved_events,
                                   uint64_t limit, ktm_cut *cut, ktm_buffer *open_rows,
                                   ktm_error *error);

#endif
