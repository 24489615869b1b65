/* Events that outlive their generator or reader, as flat columns for array libraries. */
#ifndef KTMERGE_EVENT_TABLE_H
#define KTMERGE_EVENT_TABLE_H

#include "ktmerge/event.h"
#include "ktmerge/status.h"

/* Event i holds the entries from offsets[i] up to offsets[i + 1]. */
typedef struct {
  const int64_t *offsets;
  const double *e, *px, *py, *pz, *mass;
  const int32_t *id, *colour, *anticolour;
} ktm_particle_columns;

/* The members of ktm_event, one entry an event. Appending may move the columns. */
typedef struct {
  size_t count, weight_count;
  const uint64_t *number;
  const double *weights; /* [event * weight_count + i] */
  const double *scale;
  ktm_particle_columns particles, hard;
} ktm_event_table;

KTM_API ktm_status ktm_event_table_alloc(ktm_event_table **table, ktm_error *error);
KTM_API void ktm_event_table_free(ktm_event_table *table);

/* All events of a table have one number of weights. A failure leaves the table as it was. */
KTM_API ktm_status ktm_event_table_append(ktm_event_table *table, const ktm_event *events,
                                          size_t count, ktm_error *error);

#endif
