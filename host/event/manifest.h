/* Which events of which run a file holds, and their sums. Every event file, histogram file and
 * checkpoint stores it as one line: docs/large-samples.md. */
#ifndef KTM_HOST_EVENT_MANIFEST_H
#define KTM_HOST_EVENT_MANIFEST_H

#include "host/base/buffer.h"
#include "host/event/provenance.h"
#include "host/event/tally.h"
#include "ktmerge/run.h"

typedef struct {
  uint64_t total; /* the events of all the shards together */
  uint64_t batch_events;
  ktm_shard shard;
  ktm_event_range events;
  ktm_tally warm_up, tally;
} ktm_manifest;

/* Takes in the events that follow those of the manifest. */
void ktm_manifest_extend(ktm_manifest *manifest, uint64_t end, const ktm_tally *tally);

/* Fills the summary, the normalisation and the numbers of events. */
void ktm_manifest_report(const ktm_manifest *manifest, ktm_run_result *result);
/* Whether two warm-ups took the same decisions. Another processor's rounding can tip one. */
bool ktm_same_warm_up(const ktm_tally *a, const ktm_tally *b);
/* For two parts of one sample whose physics is the same by all that is known. It warns if their
 * warm-ups say otherwise. If they merely differ, and one version made both, it gives a note. */
void ktm_report_other_warm_up(const ktm_tally *a, const char *a_name, const ktm_tally *b,
                              const char *b_name, bool same_version, const ktm_monitor *monitor);

/* Refuses parts of a run that were planned differently, and so might repeat each other's events. */
ktm_status ktm_manifest_check_plan(const ktm_manifest *a, const char *a_name, const ktm_manifest *b,
                                   const char *b_name, ktm_error *error);

/* `provenance` is NULL or empty unless several versions made the sample. It begins with the
 * manifest's first event, and may go on beyond its last. */
void ktm_manifest_write(const ktm_manifest *manifest, const ktm_provenance *provenance,
                        ktm_buffer *line);
/* `source` names the file in a message. `provenance` may be NULL. It comes empty, stays so unless
 * the line has one, and is the caller's to free. */
ktm_status ktm_manifest_read(const char *line, const char *source, ktm_manifest *manifest,
                             ktm_provenance *provenance, ktm_error *error);

/* For a line without a provenance: the events of its shard, as the stated version makes them. */
ktm_segment ktm_manifest_segment(const ktm_manifest *manifest, ktm_version_number stated);

#endif
