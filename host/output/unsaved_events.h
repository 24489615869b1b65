/* The whole events that a killed run wrote after its last checkpoint. The version that wrote them
 * makes them again, bit for bit. Any other has to take them from the files. */
#ifndef KTM_HOST_OUTPUT_UNSAVED_EVENTS_H
#define KTM_HOST_OUTPUT_UNSAVED_EVENTS_H

#include "host/output/checkpoint.h"
#include "host/output/destinations.h"

/* Zero-initialise it. */
typedef struct {
  ktm_buffer states[KTM_MAX_SINKS];
  bool files_are_closed; /* each event file has its final name, and ends with these events */
} ktm_unsaved_events;

/* Moves the checkpoint past the events that every event file holds, in memory alone. Its states
 * then point into `unsaved`. The candidates behind those events are lost, which widens the error of
 * the cross section a little. */
ktm_status ktm_take_unsaved_events(const ktm_destinations *destinations,
                                   const ktm_sample_info *info, const ktm_monitor *monitor,
                                   ktm_checkpoint *checkpoint, ktm_unsaved_events *unsaved,
                                   ktm_error *error);
void ktm_unsaved_events_free(ktm_unsaved_events *unsaved);

#endif
