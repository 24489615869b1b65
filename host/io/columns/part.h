/* Events on their way from a worker to a file of columns. Where chunks end depends on all earlier
 * events, so a worker only sorts the bytes into planes. */
#ifndef KTM_HOST_IO_COLUMNS_PART_H
#define KTM_HOST_IO_COLUMNS_PART_H

#include "host/io/columns/layout.h"

/* A part is a chain of slices. Each is this; each table's offsets of the events, as uint64_t from
 * 0; and the planes of each column, table by table. */
typedef struct {
  uint64_t bytes, events;
} ktm_slice;

static inline const uint64_t *ktm_slice_offsets(const ktm_slice *slice, int table) {
  return (const uint64_t *)(slice + 1) + (size_t)table * (slice->events + 1);
}

/* Appends a slice to `part`. */
void ktm_put_slice(const ktm_column_layout *layout, const ktm_columns *at, ktm_rows events,
                   ktm_buffer *part);

#endif
