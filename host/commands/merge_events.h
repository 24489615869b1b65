/* The part of `merge` that copies events. */
#ifndef KTM_HOST_COMMANDS_MERGE_EVENTS_H
#define KTM_HOST_COMMANDS_MERGE_EVENTS_H

#include "host/commands/replacement.h"
#include "host/output/destinations.h"

typedef struct {
  const ktm_sample_files *files; /* joined */
  ktm_replacer *replacer;
  const ktm_replacement *replacement;
  const ktm_destinations *destinations;
  int32_t boson; /* as in ktm_collision; the beams are those of the files */
  ktm_replace replace;
  const ktm_monitor *monitor;
} ktm_event_merge;

/* `sum` comes as that of the files. If several versions made them, it leaves as that of the result.
 */
ktm_status ktm_merge_events(const ktm_event_merge *request, ktm_manifest *sum, ktm_error *error);

#endif
