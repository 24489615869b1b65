/* Shards share the batch in which one ends and the next begins. One version gives each its own part
 * of that batch. Two versions draw from the same random numbers, but order the events differently,
 * so some would be there twice. */
#ifndef KTM_HOST_OUTPUT_SHARED_EVENTS_H
#define KTM_HOST_OUTPUT_SHARED_EVENTS_H

#include "host/event/provenance.h"

/* Adds the events whose random numbers an older version, or an earlier segment of the same, has
 * used too. No two of the other events share any. */
void ktm_find_shared_events(const ktm_provenance *sample, ktm_provenance *shared);

#endif
