/* The open sinks of a run or a merge, and the ledger of what they hold. A sink is opened when its
 * first events come, so a run that makes none leaves no file. */
#ifndef KTM_HOST_RUN_OUTPUT_DELIVERY_H
#define KTM_HOST_RUN_OUTPUT_DELIVERY_H

#include "host/run/output/checkpoint.h"
#include "host/run/output/destinations.h"

/* The caller fills in the first group, and zeroes the rest. */
typedef struct {
  const ktm_destinations *destinations;
  const ktm_sample_info *info;
  ktm_replace replace;
  ktm_ledger run; /* at first of no events: both ends of its range are the first event */

  ktm_ledger file;                  /* of the current files of a split */
  ktm_sink *packers[KTM_MAX_SINKS]; /* these only prepare, and outlive each file */
  ktm_sink *sinks[KTM_MAX_SINKS];
  bool has_unsaved_file; /* one that no checkpoint knows yet */
  bool damaged;          /* a write failed, so the files do not match the ledgers */
} ktm_delivery;

/* Makes the packers. It touches no file. */
ktm_status ktm_delivery_begin(ktm_delivery *delivery, ktm_error *error);
void ktm_delivery_free(ktm_delivery *delivery);

static inline ktm_split ktm_delivery_split(const ktm_delivery *delivery) {
  return (ktm_split){delivery->run.events.first, delivery->destinations->events_per_file};
}

ktm_status ktm_delivery_append(ktm_delivery *delivery, const ktm_parcel *parcel, ktm_error *error);
/* Closes every open sink, as a valid result of the events so far. */
ktm_status ktm_delivery_finish(ktm_delivery *delivery, ktm_error *error);

/* Writes a checkpoint. Some events have been appended. */
ktm_status ktm_delivery_save(ktm_delivery *delivery, const char *identity, const char *path,
                             ktm_error *error);
/* Reopens the sinks as they were at a checkpoint with one state for each. */
ktm_status ktm_delivery_restore(ktm_delivery *delivery, const ktm_checkpoint *checkpoint,
                                ktm_error *error);

#endif
