#include "host/output/shared_events.h"

#include "host/output/versions.h"

#include <stdlib.h>

/* A random stream has the series and the batch in its address, and not the size of the batch. */
static ktm_event_range events_that_share(const ktm_segment *own, const ktm_segment *other) {
  ktm_event_range used = ktm_segment_indices(other);
  if (!ktm_same_events(own->version, other->version) || own->batch_events != other->batch_events)
    used = (ktm_event_range){used.first / other->batch_events * own->batch_events,
                             ktm_divide_up(used.end, other->batch_events) * own->batch_events};
  used = ktm_common_events(ktm_segment_indices(own), used);
  const uint64_t shift = own->events.first - own->first_index;
  return (ktm_event_range){used.first + shift, used.end + shift};
}

static int by_first(const void *a, const void *b) {
  const uint64_t first = ((const ktm_event_range *)a)->first;
  const uint64_t second = ((const ktm_event_range *)b)->first;
  return (first > second) - (first < second);
}

/* The ranges may overlap. */
static void add_ranges(const ktm_segment *own, ktm_buffer *list, ktm_provenance *shared) {
  ktm_event_range *ranges = (ktm_event_range *)list->data;
  const size_t count = list->size / sizeof *ranges;
  if (count > 1) qsort(ranges, count, sizeof *ranges, by_first);
  uint64_t done = 0;
  for (size_t i = 0; i < count; i++) {
    const ktm_event_range rest = ktm_common_events(ranges[i], (ktm_event_range){done, UINT64_MAX});
    if (ktm_event_count(rest) == 0) continue;
    ktm_provenance_add(shared, ktm_segment_within(*own, rest));
    done = rest.end;
  }
}

void ktm_find_shared_events(const ktm_provenance *sample, ktm_provenance *shared) {
  const ktm_segment *all = ktm_segments(sample);
  const size_t count = ktm_segment_count(sample);
  ktm_buffer ranges = {0};
  for (size_t own = 0; own < count; own++) {
    ranges.size = 0;
    for (size_t other = 0; other < count; other++) {
      const bool precedes = all[other].version == all[own].version
                                ? other < own
                                : all[other].version < all[own].version;
      if (!precedes || all[other].series != all[own].series) continue;
      const ktm_event_range range = events_that_share(&all[own], &all[other]);
      if (ktm_event_count(range) > 0) ktm_buffer_append(&ranges, &range, sizeof range);
    }
    add_ranges(&all[own], &ranges, shared);
  }
  shared->segments.failed |= ranges.failed;
  ktm_buffer_free(&ranges);
}
