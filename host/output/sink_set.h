/* The open sinks of a run or a merge, and the manifest of what they hold. A sink is opened when its
 * first events come, so a run that makes none leaves no file. */
#ifndef KTM_HOST_OUTPUT_SINK_SET_H
#define KTM_HOST_OUTPUT_SINK_SET_H

#include "host/event/collision.h"
#include "host/output/checkpoint.h"
#include "host/output/destinations.h"

/* The caller fills in the first group, and zeroes the rest. */
typedef struct {
  const ktm_destinations *destinations;
  const ktm_sample_info *info;
  const ktm_monitor *monitor; /* may be NULL */
  ktm_collision collision;
  ktm_replace replace;
  ktm_manifest run; /* at first of no events: both ends of its range are the first event */
  /* Of all planned events; NULL if the info's version makes them. */
  const ktm_provenance *provenance;

  ktm_manifest file;                 /* of the current files of a split */
  ktm_sink *encoders[KTM_MAX_SINKS]; /* these only prepare, and outlive each file */
  ktm_sink *sinks[KTM_MAX_SINKS];
  bool has_unsaved_file; /* one that no checkpoint knows yet */
  bool damaged;          /* a write failed, so the files do not match the manifests */
} ktm_sink_set;

/* Makes the encoders. It touches no file. */
ktm_status ktm_sink_set_begin(ktm_sink_set *outputs, ktm_error *error);
void ktm_sink_set_free(ktm_sink_set *outputs);

static inline ktm_split ktm_sink_set_split(const ktm_sink_set *outputs) {
  return (ktm_split){outputs->run.events.first, outputs->destinations->events_per_file};
}

ktm_status ktm_sink_set_append(ktm_sink_set *outputs, const ktm_event_block *block,
                               ktm_error *error);
/* Closes every open sink, as a valid result of the events so far. */
ktm_status ktm_sink_set_finish(ktm_sink_set *outputs, ktm_error *error);

/* Writes a checkpoint. Some events have been appended. */
ktm_status ktm_sink_set_save(ktm_sink_set *outputs, const char *identity, const char *path,
                             ktm_error *error);
/* Reopens the sinks as they were at a checkpoint with one state for each. */
ktm_status ktm_sink_set_restore(ktm_sink_set *outputs, const ktm_checkpoint *checkpoint,
                                ktm_error *error);

#endif
