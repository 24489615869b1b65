/* Blocks from other processes. Rank 0 sends commands, and the others serve them until the end.
 * Only rank 0 touches files, so the bytes are those of a single process. */
#ifndef KTM_HOST_PARALLEL_RANKS_H
#define KTM_HOST_PARALLEL_RANKS_H

#include "host/parallel/thread_pool.h"

/* For rank 0. A task without ranks sends nothing. */
ktm_status ktm_ranks_start(const ktm_task *task, uint64_t chunk, ktm_error *error);
ktm_status ktm_ranks_collect(const ktm_task *task, int rank, uint64_t event,
                             const ktm_monitor *monitor, ktm_event_block *block, ktm_error *error);
/* The other ranks return this status. It is their last command, and may be their first. */
void ktm_ranks_end(const ktm_ranks *ranks, ktm_status status);

/* Makes the task's sinks, once the generator's info is final. */
typedef ktm_status ktm_make_sinks(void *context, ktm_error *error);

/* For the other ranks. Rank 0 supplies the task's events, series, split and chunk, and its
 * generator's size of batches and normalisation. A rank that could not get ready passes the reason
 * in `failure`, for rank 0 to report; otherwise its status is KTM_OK. */
ktm_status ktm_ranks_serve(ktm_task task, ktm_generator *generator, ktm_make_sinks *make_sinks,
                           void *context, ktm_error failure, ktm_error *error);

#endif
