/* The card of a run of its own, which makes the events that a closed part lacks. */
#ifndef KTM_HOST_OUTPUT_REMAINDER_H
#define KTM_HOST_OUTPUT_REMAINDER_H

#include "host/event/manifest.h"
#include "host/output/destinations.h"

typedef struct {
  ktm_path card;
  uint64_t seed, events;
} ktm_remainder;

/* Writes NAME.rest.yaml, unless an earlier call has. Each shard of a run gets another seed, and no
 * name is that of a file that exists. */
ktm_status ktm_remainder_write(const ktm_settings *settings, const ktm_destinations *destinations,
                               const ktm_manifest *closed, ktm_remainder *remainder,
                               ktm_error *error);

/* Appends the command for a shell. */
void ktm_remainder_command(const ktm_remainder *remainder, ktm_buffer *command);

#endif
