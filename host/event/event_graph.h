/* The history of the event that a record is building. Files give it either as mothers (Les Houches)
 * or as vertices (HepMC), and the record holds both. */
#ifndef KTM_HOST_EVENT_EVENT_GRAPH_H
#define KTM_HOST_EVENT_EVENT_GRAPH_H

#include "host/event/event_record.h"

/* From the particles' mothers and positions, in an event that has no vertices yet. Ranges of
 * mothers that overlap become one vertex, since a particle ends only once. */
ktm_status ktm_graph_from_mothers(ktm_event_record *record, ktm_error *error);
/* From the vertices, and the particles' `vertex` and `end_vertex`. Mothers that are set already
 * must agree with them. */
ktm_status ktm_graph_from_vertices(ktm_event_record *record, ktm_error *error);
/* Leaves the particles without a history. */
void ktm_graph_drop(ktm_event_record *record);

/* The proper time from a particle's vertex to its end vertex, in mm/c; 0 if it has none. */
double ktm_flight_lifetime(const ktm_columns *at, size_t row, size_t first_vertex_row);

#endif
