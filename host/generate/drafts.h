/* Batches in the making. Those that one sub-batch does not fill are topped up side by side, since a
 * device needs many sub-batches in one submission. */
#ifndef KTM_HOST_GENERATE_DRAFTS_H
#define KTM_HOST_GENERATE_DRAFTS_H

#include "host/generate/sub_batch.h"

#include <stdatomic.h>

/* Zero-initialise it, and free its store. It can be used for one batch after another. */
typedef struct {
  ktm_sub_batch next;
  ktm_event_store store;
  ktm_tally tally;
} ktm_draft;

/* What one thread needs to fill drafts. */
typedef struct {
  const ktm_generator *generator;
  ktm_queue *queue;
  ktm_job *jobs; /* room for a sub-batch of each draft */
  ktm_sub_batch_workspace workspace;
  atomic_bool cancelled; /* any thread may set it */
} ktm_drafter;

/* From the results of its first sub-batch. */
ktm_status ktm_begin_draft(ktm_drafter *drafter, ktm_sub_batch first, const ktm_job *jobs,
                           const ktm_job_result *results, ktm_draft *draft, ktm_error *error);

/* Whether a first sub-batch with these results may fail to fill its batch. */
bool ktm_may_fall_short(const ktm_generator *generator, const ktm_job_result *results);

/* Adds sub-batches until every draft is full. */
ktm_status ktm_top_up(ktm_drafter *drafter, ktm_draft *drafts, size_t count, ktm_error *error);

/* KTM_STOPPED if the user or another thread wants that. */
ktm_status ktm_drafter_check(const ktm_drafter *drafter, ktm_error *error);

#endif
