#include "host/parallel/batch_source.h"

#include "host/base/error.h"

#include <string.h>

static bool take_batches(ktm_batch_plan *plan, size_t most, ktm_event_range *taken) {
  pthread_mutex_lock(&plan->lock);
  uint64_t first = plan->next, chunk = ktm_chunk_of(plan, first);
  uint64_t chunk_end = ktm_start_of_chunk(plan, chunk + 1),
           end = ktm_min_u64(first + most, chunk_end);
  plan->next = end < chunk_end ? end : ktm_start_of_chunk(plan, chunk + plan->rank_count);
  pthread_mutex_unlock(&plan->lock);
  *taken = (ktm_event_range){first, ktm_min_u64(end, plan->batches.end)};
  return taken->first < taken->end;
}

static ktm_status request_batches(ktm_batch_source *source, ktm_batch_plan *plan,
                                  ktm_error *error) {
  ktm_event_range taken;
  while (source->request_count < ktm_worker_depth(source->worker) &&
         source->request_count < KTM_MAX_REQUESTS &&
         take_batches(plan, ktm_worker_span(source->worker), &taken)) {
    source->requests[source->request_count++] = taken;
    KTM_TRY(ktm_worker_request(source->worker, taken.first, taken.end - taken.first, error));
  }
  return KTM_OK;
}

ktm_status ktm_fetch_batch(ktm_batch_source *source, ktm_batch_plan *plan, uint64_t *index,
                           ktm_batch *batch, ktm_error *error) {
  const ktm_status requested = request_batches(source, plan, error);
  *index = ktm_next_requested_batch(source);
  if (*index == KTM_NO_BATCH) return KTM_OK;
  if (++source->requests[0].first == source->requests[0].end)
    memmove(source->requests, source->requests + 1,
            (size_t)--source->request_count * sizeof *source->requests);
  KTM_TRY(requested);
  return ktm_worker_next(source->worker, batch, error);
}
