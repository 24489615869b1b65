/* Which version of ktmerge made which events of a sample, and from which random numbers. */
#ifndef KTM_HOST_EVENT_PROVENANCE_H
#define KTM_HOST_EVENT_PROVENANCE_H

#include "host/base/buffer.h"
#include "host/event/range.h"
#include "ktmerge/version.h"

/* Later versions have larger numbers. 0 is a version that is not known. */
typedef uint64_t ktm_version_number;

#define KTM_VERSION_NUMBER(major, minor, patch)                                                    \
  ((uint64_t)(major) << 48 | (uint64_t)(minor) << 32 | (uint64_t)(patch) << 16)
#define KTM_THIS_VERSION KTM_VERSION_NUMBER(KTM_VERSION_MAJOR, KTM_VERSION_MINOR, KTM_VERSION_PATCH)
#define KTM_FIRST_VERSION KTM_VERSION_NUMBER(0, 1, 0)
/* "0.1.0+dev": the sources that had the events of 0.2.0, and still called themselves 0.1.0. */
#define KTM_FIRST_VERSION_DEV (KTM_FIRST_VERSION + 1)

typedef struct {
  char text[32];
} ktm_version_text;

/* The version ends at a blank or with the text. */
ktm_version_number ktm_version_from_text(const char *text);
ktm_version_text ktm_version_to_text(ktm_version_number version);

/* A seed has this many series of random numbers, which share none. A run uses series 0. */
enum { KTM_SERIES_COUNT = 16 };
/* So many fit on one line of a file. */
enum { KTM_MAX_SEGMENTS = 10000 };

/* Consecutive events of a sample that are consecutive in one series of one version. */
typedef struct {
  ktm_version_number version;
  ktm_event_range events;
  uint64_t series, batch_events;
  uint64_t first_index; /* in the series; it is events.first unless `merge` has renumbered them */
} ktm_segment;

/* Segments in the order of their events. Zero-initialise it. */
typedef struct {
  ktm_buffer segments;
} ktm_provenance;

static inline const ktm_segment *ktm_segments(const ktm_provenance *provenance) {
  return (const ktm_segment *)provenance->segments.data;
}
static inline size_t ktm_segment_count(const ktm_provenance *provenance) {
  return provenance->segments.size / sizeof(ktm_segment);
}

/* Its events, as its series numbers them. */
static inline ktm_event_range ktm_segment_indices(const ktm_segment *segment) {
  return (ktm_event_range){segment->first_index,
                           segment->first_index + ktm_event_count(segment->events)};
}

/* The part that lies in `events`, which may be empty. */
ktm_segment ktm_segment_within(ktm_segment segment, ktm_event_range events);

/* Extends the last segment if this one continues it. Check `segments.failed` afterwards. */
void ktm_provenance_add(ktm_provenance *provenance, ktm_segment segment);
/* Adds the parts of `from` that lie in `events`. */
void ktm_provenance_add_within(ktm_provenance *provenance, const ktm_provenance *from,
                               ktm_event_range events);
void ktm_provenance_free(ktm_provenance *provenance);

/* Steps through the stretches of one version each. *next starts as 0. False after the last. */
bool ktm_provenance_next_version(const ktm_provenance *provenance, size_t *next,
                                 ktm_version_number *version, ktm_event_range *events);
/* The one after the highest in use. */
uint64_t ktm_provenance_unused_series(const ktm_provenance *provenance);

#endif
