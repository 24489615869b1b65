#include "host/generate/worker.h"

#include "host/base/error.h"
#include "host/event/provenance.h"
#include "host/generate/sub_batch.h"

#include <stdlib.h>

enum { MOST_REQUESTS = 2 };

/* The first sub-batches of some batches, in one submission. */
typedef struct {
  ktm_queue *queue;
  ktm_job *jobs;
  const ktm_job_result *results; /* NULL until collected */
  uint64_t first_batch;
  size_t batches, delivered;
} request;

struct ktm_worker {
  const ktm_generator *generator;
  request requests[MOST_REQUESTS]; /* a ring */
  int oldest, unfinished;
  unsigned series;
  ktm_queue *top_up; /* for a batch that its first sub-batch did not fill */
  ktm_sub_batch_workspace workspace;
};

void ktm_generator_adopt_normalisation(ktm_generator *generator, ktm_cross_section normalisation,
                                       double unit_weight) {
  generator->info.normalisation = normalisation;
  if (unit_weight > 0) generator->info.unit_weight = unit_weight;
}

void ktm_worker_use_series(ktm_worker *worker, uint64_t series) {
  KTM_ASSERT(series < KTM_SERIES_COUNT && worker->unfinished == 0);
  worker->series = (unsigned)series;
}

size_t ktm_worker_span(const ktm_worker *worker) {
  return worker->generator->backend->span;
}
int ktm_worker_depth(const ktm_worker *worker) {
  return worker->generator->backend->depth;
}

static ktm_status open_queues(ktm_worker *worker, int index, ktm_error *error) {
  ktm_backend *backend = worker->generator->backend;
  const ktm_queue_size size = ktm_sub_batches_size(worker->generator, backend->span);
  for (request *slot = worker->requests; slot < worker->requests + backend->depth; slot++) {
    slot->jobs = calloc(size.jobs, sizeof *slot->jobs);
    if (!slot->jobs) return ktm_out_of_memory(error);
    KTM_TRY(backend->methods->queue_alloc(backend, index, size, &slot->queue, error));
  }
  return backend->methods->queue_alloc(backend, index, ktm_sub_batches_size(worker->generator, 1),
                                       &worker->top_up, error);
}

ktm_status ktm_worker_alloc(const ktm_generator *generator, int index, ktm_worker **made,
                            ktm_error *error) {
  ktm_worker *worker = calloc(1, sizeof *worker);
  if (!worker) return ktm_out_of_memory(error);
  worker->generator = generator;
  ktm_status status = open_queues(worker, index, error);
  if (status != KTM_OK) {
    ktm_worker_free(worker);
    return status;
  }
  *made = worker;
  return KTM_OK;
}

void ktm_worker_free(ktm_worker *worker) {
  if (!worker) return;
  const ktm_backend_methods *backend = worker->generator->backend->methods;
  for (request *slot = worker->requests; slot < worker->requests + MOST_REQUESTS; slot++) {
    if (slot->queue) backend->queue_free(slot->queue);
    free(slot->jobs);
  }
  if (worker->top_up) backend->queue_free(worker->top_up);
  ktm_sub_batch_workspace_free(&worker->workspace);
  free(worker);
}

ktm_status ktm_worker_request(ktm_worker *worker, uint64_t first_batch, size_t batches,
                              ktm_error *error) {
  const ktm_generator *generator = worker->generator;
  const size_t channels = (size_t)generator->model->channel_count;
  if ((first_batch + batches) >> (KTM_BATCH_BITS - 1))
    return ktm_fail(error, KTM_BAD_INPUT, "one seed gives at most 2^%d batches of %zu events",
                    KTM_BATCH_BITS - 1, generator->batch_events);
  request *slot =
      &worker->requests[(worker->oldest + worker->unfinished++) % ktm_worker_depth(worker)];
  *slot = (request){slot->queue, slot->jobs, .first_batch = first_batch, .batches = batches};
  for (size_t b = 0; b < batches; b++)
    ktm_plan_sub_batch(generator, (ktm_sub_batch){first_batch + b, 0, worker->series},
                       generator->batch_events, slot->jobs + b * channels);
  return generator->backend->methods->submit(slot->queue, slot->jobs, batches * channels, error);
}

ktm_status ktm_worker_next(ktm_worker *worker, ktm_batch *batch, ktm_error *error) {
  const ktm_generator *generator = worker->generator;
  const size_t wanted = generator->batch_events;
  ktm_sub_batch_workspace *workspace = &worker->workspace;
  request *slot = &worker->requests[worker->oldest];
  if (!slot->results)
    KTM_TRY(generator->backend->methods->collect(slot->queue, &slot->results, error));

  ktm_store_clear(&workspace->store);
  workspace->tally = (ktm_tally){0};
  ktm_sub_batch sub_batch = {slot->first_batch + slot->delivered, 0, worker->series};
  const size_t first_job = slot->delivered * (size_t)generator->model->channel_count;
  KTM_TRY(ktm_finish_sub_batch(generator, sub_batch, slot->jobs + first_job,
                               slot->results + first_job, wanted, workspace, error));
  for (sub_batch.index = 1; workspace->store.count < wanted; sub_batch.index++)
    KTM_TRY(ktm_run_sub_batch(generator, sub_batch, worker->top_up, wanted - workspace->store.count,
                              wanted, workspace, error));

  if (++slot->delivered == slot->batches) {
    worker->oldest = (worker->oldest + 1) % ktm_worker_depth(worker);
    worker->unfinished--;
  }
  *batch = ktm_seal_batch(generator, sub_batch, &workspace->store);
  batch->candidates = &workspace->tally;
  return KTM_OK;
}
