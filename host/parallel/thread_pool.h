/* The threads of one process. Each takes batches and makes their partons. Any thread then packs the
 * earliest of those into a block, with their hadrons if the run has them. The calling thread
 * collects the blocks in order. A thread that gets a few blocks ahead waits, which bounds the
 * memory. */
#ifndef KTM_HOST_PARALLEL_THREAD_POOL_H
#define KTM_HOST_PARALLEL_THREAD_POOL_H

#include "host/parallel/event_block.h"
#include "ktmerge/run.h"

typedef struct {
  const ktm_generator *generator;
  ktm_event_range events;
  uint64_t series; /* of random numbers */
  ktm_split split;
  int threads;
  ktm_sink *const *sinks; /* they only prepare */
  int sink_count;
  const ktm_ranks *ranks; /* NULL for a process on its own */
  uint64_t chunk;         /* Ranks get so many batches each, round robin. 0 lets the pool choose. */
} ktm_task;

typedef struct ktm_thread_pool ktm_thread_pool;

/* The range of events is not empty. */
ktm_status ktm_thread_pool_start(const ktm_task *task, ktm_thread_pool **pool, ktm_error *error);
/* Gives up the batches in hand. */
void ktm_thread_pool_free(ktm_thread_pool *pool);

uint64_t ktm_thread_pool_chunk(const ktm_thread_pool *pool);
/* The rank that makes an event. */
int ktm_thread_pool_rank_of(const ktm_thread_pool *pool, uint64_t event);

/* This rank's next block, which begins at `event` and is valid until the next call. A worker's
 * failure comes in its place in the order, so no earlier event is lost. */
ktm_status ktm_thread_pool_collect(ktm_thread_pool *pool, uint64_t event,
                                   const ktm_event_block **block, ktm_error *error);
/* For one of several ranks: whether that block is made within so many seconds. It too gives up the
 * block before. */
bool ktm_thread_pool_await(ktm_thread_pool *pool, uint64_t event, double seconds);

#endif
