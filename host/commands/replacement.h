/* New events in place of those that share random numbers with another version's: see
 * host/output/shared_events.h. The older version's events all stay. */
#ifndef KTM_HOST_COMMANDS_REPLACEMENT_H
#define KTM_HOST_COMMANDS_REPLACEMENT_H

#include "host/output/sample_files.h"
#include "host/parallel/event_loop.h"

/* Zero-initialise it, and fill in the first group. */
typedef struct {
  const ktm_settings *given; /* with the schemes of a library's user */
  const ktm_monitor *monitor;

  ktm_generator *generator; /* NULL until there is something to replace */
  ktm_sample_info own_info; /* the generator's, before it adopts another's numbers */
  uint64_t own_batch_events;
} ktm_replacer;

/* For one set of files. Zero-initialise it. */
typedef struct {
  ktm_provenance replaced; /* the events that go, as the files hold them */
  uint64_t series;         /* of those that come */
} ktm_replacement;

/* A file that shares more than the batches at its ends would count another's candidates again in
 * the cross section. This takes its own out of the joined set. */
void ktm_drop_shared_candidates(ktm_sample_files *set);

/* Chooses the events, and changes the provenance of the joined set to what it will be. If they
 * cannot be replaced, it warns of a few and refuses many. */
ktm_status ktm_plan_replacement(ktm_replacer *replacer, ktm_sample_files *set, bool are_histograms,
                                ktm_replacement *plan, ktm_error *error);

/* Makes the events that take these numbers, with the normalisation of `info`. The task has its
 * events, split and sinks. */
ktm_status ktm_make_replacement(ktm_replacer *replacer, const ktm_replacement *plan,
                                const ktm_sample_info *info, ktm_task task,
                                ktm_append_block *append, void *context, ktm_error *error);
/* Makes the planned events again to take them out of the sums, and adds the new ones. */
ktm_status ktm_replace_in_histograms(ktm_replacer *replacer, const ktm_replacement *plan,
                                     ktm_histograms *histograms, ktm_tally *tally,
                                     ktm_error *error);

#endif
