#include "host/generate/worker.h"

#include "host/base/error.h"
#include "host/event/provenance.h"
#include "host/generate/drafts.h"
#include "host/generate/request_span.h"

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
  size_t span;
  ktm_drafter drafter;
  ktm_draft due;
  /* Those of the oldest request that were made ahead of their turn, and how many are out. */
  ktm_draft *early;
  size_t early_count, early_delivered;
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
  return worker->span;
}
int ktm_worker_depth(const ktm_worker *worker) {
  return worker->generator->backend->depth;
}

static ktm_status open_queues(ktm_worker *worker, int index, ktm_error *error) {
  ktm_backend *backend = worker->generator->backend;
  const ktm_queue_size size = ktm_sub_batches_size(worker->generator, worker->span);
  for (request *slot = worker->requests; slot < worker->requests + backend->depth; slot++) {
    slot->jobs = calloc(size.jobs, sizeof *slot->jobs);
    if (!slot->jobs) return ktm_out_of_memory(error);
    KTM_TRY(backend->methods->queue_alloc(backend, index, size, &slot->queue, error));
  }
  worker->drafter.jobs = calloc(size.jobs, sizeof *worker->drafter.jobs);
  worker->early = calloc(worker->span, sizeof *worker->early);
  if (!worker->drafter.jobs || !worker->early) return ktm_out_of_memory(error);
  return backend->methods->queue_alloc(backend, index, size, &worker->drafter.queue, error);
}

ktm_status ktm_worker_alloc(const ktm_generator *generator, int index, ktm_worker **made,
                            ktm_error *error) {
  ktm_worker *worker = calloc(1, sizeof *worker);
  if (!worker) return ktm_out_of_memory(error);
  worker->generator = worker->drafter.generator = generator;
  worker->span = ktm_request_span(generator, generator->backend);
  ktm_status status = open_queues(worker, index, error);
  if (status != KTM_OK) {
    ktm_worker_free(worker);
    return status;
  }
  *made = worker;
  return KTM_OK;
}

void ktm_worker_cancel(ktm_worker *worker) {
  void (*const cancel)(ktm_queue *) = worker->generator->backend->methods->cancel;
  atomic_store(&worker->drafter.cancelled, true);
  if (!cancel) return;
  for (const request *slot = worker->requests; slot < worker->requests + MOST_REQUESTS; slot++)
    if (slot->queue) cancel(slot->queue);
  if (worker->drafter.queue) cancel(worker->drafter.queue);
}

void ktm_worker_free(ktm_worker *worker) {
  if (!worker) return;
  ktm_worker_cancel(worker);
  const ktm_backend_methods *backend = worker->generator->backend->methods;
  for (request *slot = worker->requests; slot < worker->requests + MOST_REQUESTS; slot++) {
    if (slot->queue) backend->queue_free(slot->queue);
    free(slot->jobs);
  }
  if (worker->drafter.queue) backend->queue_free(worker->drafter.queue);
  free(worker->drafter.jobs);
  ktm_sub_batch_workspace_free(&worker->drafter.workspace);
  ktm_store_free(&worker->due.store);
  for (size_t i = 0; worker->early && i < worker->span; i++)
    ktm_store_free(&worker->early[i].store);
  free(worker->early);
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
  slot->results = NULL;
  slot->first_batch = first_batch;
  slot->batches = batches;
  slot->delivered = 0;
  for (size_t b = 0; b < batches; b++)
    ktm_plan_sub_batch(generator, (ktm_sub_batch){first_batch + b, 0, worker->series},
                       generator->batch_events, slot->jobs + b * channels);
  return generator->backend->methods->submit(slot->queue, slot->jobs, batches * channels, error);
}

static ktm_status begin_draft(ktm_worker *worker, const request *slot, size_t batch,
                              ktm_draft *draft, ktm_error *error) {
  const size_t first_job = batch * (size_t)worker->generator->model->channel_count;
  return ktm_begin_draft(&worker->drafter,
                         (ktm_sub_batch){slot->first_batch + batch, 0, worker->series},
                         slot->jobs + first_job, slot->results + first_job, draft, error);
}

/* Makes all batches of a request that may need further sub-batches. */
static ktm_status make_early(ktm_worker *worker, const request *slot, ktm_error *error) {
  const size_t channels = (size_t)worker->generator->model->channel_count;
  for (size_t b = 0; b < slot->batches; b++) {
    if (!ktm_may_fall_short(worker->generator, slot->results + b * channels)) continue;
    KTM_TRY(ktm_drafter_check(&worker->drafter, error));
    KTM_TRY(begin_draft(worker, slot, b, &worker->early[worker->early_count++], error));
  }
  return ktm_top_up(&worker->drafter, worker->early, worker->early_count, error);
}

ktm_status ktm_worker_next(ktm_worker *worker, ktm_batch *batch, ktm_error *error) {
  request *slot = &worker->requests[worker->oldest];
  if (!slot->results) {
    KTM_TRY(worker->generator->backend->methods->collect(slot->queue, &slot->results, error));
    worker->early_count = worker->early_delivered = 0;
    if (slot->batches > 1) KTM_TRY(make_early(worker, slot, error));
  }
  ktm_draft *draft = &worker->early[worker->early_delivered];
  if (worker->early_delivered < worker->early_count &&
      draft->next.batch == slot->first_batch + slot->delivered) {
    worker->early_delivered++;
  } else {
    draft = &worker->due;
    KTM_TRY(begin_draft(worker, slot, slot->delivered, draft, error));
    KTM_TRY(ktm_top_up(&worker->drafter, draft, 1, error));
  }
  if (++slot->delivered == slot->batches) {
    worker->oldest = (worker->oldest + 1) % ktm_worker_depth(worker);
    worker->unfinished--;
  }
  *batch = ktm_seal_batch(worker->generator, draft->next, &draft->store);
  batch->candidates = &draft->tally;
  return KTM_OK;
}
