/* Which batches the threads of a rank make: ranks get chunks of them round robin, and each thread
 * takes its rank's next ones as it needs them. */
#ifndef KTM_HOST_PARALLEL_BATCH_SOURCE_H
#define KTM_HOST_PARALLEL_BATCH_SOURCE_H

#include "host/event/range.h"
#include "host/generate/worker.h"

#include <pthread.h>

/* The threads of a rank share it. */
typedef struct {
  ktm_event_range batches; /* of all ranks */
  uint64_t chunk, rank_count;
  pthread_mutex_t lock;
  uint64_t next; /* the first batch of this rank that no thread has taken */
} ktm_batch_plan;

static inline uint64_t ktm_chunk_of(const ktm_batch_plan *plan, uint64_t batch) {
  return (batch - plan->batches.first) / plan->chunk;
}

static inline uint64_t ktm_start_of_chunk(const ktm_batch_plan *plan, uint64_t chunk) {
  return plan->batches.first + chunk * plan->chunk;
}

enum { KTM_MAX_REQUESTS = 4 };
#define KTM_NO_BATCH UINT64_MAX

/* One thread's. Zero-initialise the requests. */
typedef struct {
  ktm_worker *worker;
  ktm_event_range
      requests[KTM_MAX_REQUESTS]; /* batches that the worker has yet to give, oldest first */
  int request_count;
} ktm_batch_source;

static inline uint64_t ktm_next_requested_batch(const ktm_batch_source *source) {
  return source->request_count ? source->requests[0].first : KTM_NO_BATCH;
}

/* Sets `index` even on failure, to say where the failure belongs. It is KTM_NO_BATCH at the end. */
ktm_status ktm_fetch_batch(ktm_batch_source *source, ktm_batch_plan *plan, uint64_t *index,
                           ktm_batch *batch, ktm_error *error);

#endif
