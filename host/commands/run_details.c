#include "host/commands/run_details.h"

#include "host/base/error.h"

#include <stdlib.h>

typedef struct {
  ktm_version_text version;
  ktm_event_range events;
} stretch;

ktm_status ktm_run_details_alloc(ktm_run_details **details, ktm_error *error) {
  *details = calloc(1, sizeof **details);
  return *details ? KTM_OK : ktm_out_of_memory(error);
}

void ktm_run_details_clear(ktm_run_details *details) {
  ktm_buffer_free(&details->versions);
  ktm_buffer_free(&details->remainder_command);
  *details = (ktm_run_details){0};
}

void ktm_run_details_free(ktm_run_details *details) {
  if (!details) return;
  ktm_run_details_clear(details);
  free(details);
}

ktm_status ktm_run_details_set_versions(ktm_run_details *details, const ktm_provenance *provenance,
                                        ktm_event_range events, ktm_error *error) {
  details->versions.size = 0;
  ktm_version_number version;
  ktm_event_range own;
  for (size_t i = 0; ktm_provenance_next_version(provenance, &i, &version, &own);) {
    const stretch added = {ktm_version_to_text(version), ktm_common_events(own, events)};
    if (ktm_event_count(added.events) > 0)
      ktm_buffer_append(&details->versions, &added, sizeof added);
  }
  return details->versions.failed || provenance->segments.failed ? ktm_out_of_memory(error)
                                                                 : KTM_OK;
}

const char *ktm_run_details_version(const ktm_run_details *details, size_t index,
                                    uint64_t *first_event, uint64_t *events) {
  if (index >= details->versions.size / sizeof(stretch)) return NULL;
  const stretch *found = (const stretch *)details->versions.data + index;
  if (first_event) *first_event = found->events.first;
  if (events) *events = ktm_event_count(found->events);
  return found->version.text;
}

const char *ktm_run_details_remainder(const ktm_run_details *details) {
  const ktm_buffer *command = &details->remainder_command;
  return command->size && !command->failed ? command->data : NULL;
}
