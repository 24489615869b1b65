#include "host/event/provenance.h"

#include "host/base/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char development[] = "+dev";

ktm_version_number ktm_version_from_text(const char *text) {
  ktm_version_number version = 0;
  for (int i = 0; i < 3; i++) {
    if ((i > 0 && *text++ != '.') || !ktm_is_digit(*text)) return 0;
    char *end;
    const unsigned long number = strtoul(text, &end, 10);
    if (number > UINT16_MAX) return 0;
    version = (version | number) << 16;
    text = end;
  }
  const bool is_development = strncmp(text, development, strlen(development)) == 0;
  if (is_development) text += strlen(development);
  return (unsigned char)*text <= ' ' ? version + is_development : 0;
}

ktm_version_text ktm_version_to_text(ktm_version_number version) {
  ktm_version_text name = {"unknown"};
  if (version)
    snprintf(name.text, sizeof name.text, "%u.%u.%u%s", (uint16_t)(version >> 48),
             (uint16_t)(version >> 32), (uint16_t)(version >> 16),
             (uint16_t)version ? development : "");
  return name;
}

ktm_segment ktm_segment_within(ktm_segment segment, ktm_event_range events) {
  events = ktm_common_events(segment.events, events);
  segment.first_index += events.first - segment.events.first;
  segment.events = events;
  return segment;
}

static bool continues(const ktm_segment *last, const ktm_segment *next) {
  return last->version == next->version && last->series == next->series &&
         last->batch_events == next->batch_events && last->events.end == next->events.first &&
         ktm_segment_indices(last).end == next->first_index;
}

void ktm_provenance_add(ktm_provenance *provenance, ktm_segment segment) {
  const size_t count = ktm_segment_count(provenance);
  ktm_segment *all = (ktm_segment *)provenance->segments.data;
  if (count > 0 && continues(&all[count - 1], &segment))
    all[count - 1].events.end = segment.events.end;
  else
    ktm_buffer_append(&provenance->segments, &segment, sizeof segment);
}

void ktm_provenance_add_within(ktm_provenance *provenance, const ktm_provenance *from,
                               ktm_event_range events) {
  provenance->segments.failed |= from->segments.failed;
  for (size_t i = 0; i < ktm_segment_count(from); i++) {
    const ktm_segment part = ktm_segment_within(ktm_segments(from)[i], events);
    if (ktm_event_count(part.events) > 0) ktm_provenance_add(provenance, part);
  }
}

void ktm_provenance_free(ktm_provenance *provenance) {
  ktm_buffer_free(&provenance->segments);
  *provenance = (ktm_provenance){0};
}

bool ktm_provenance_next_version(const ktm_provenance *provenance, size_t *next,
                                 ktm_version_number *version, ktm_event_range *events) {
  const ktm_segment *all = ktm_segments(provenance);
  const size_t count = ktm_segment_count(provenance);
  if (*next >= count) return false;
  *version = all[*next].version;
  *events = all[*next].events;
  for (; *next < count && all[*next].version == *version; ++*next)
    events->end = all[*next].events.end;
  return true;
}

uint64_t ktm_provenance_unused_series(const ktm_provenance *provenance) {
  uint64_t unused = 0;
  for (size_t i = 0; i < ktm_segment_count(provenance); i++)
    if (ktm_segments(provenance)[i].series >= unused)
      unused = ktm_segments(provenance)[i].series + 1;
  return unused;
}
