/* The CPU back end. Jobs run on the thread that collects them. */
#include "host/backend/backend.h"
#include "host/base/buffer.h"
#include "host/base/error.h"

#include <stdlib.h>
#include <string.h>

/* Candidates are screened in chunks, so that their survivors stay in the cache. Before each
 * amplitude they wait until they fill the widest lanes. */
enum { CHUNK = 512, WIDEST = KTM_LANE_ALIGNMENT / sizeof(double) };

typedef struct {
  ktm_backend base;
  const ktm_model *model;
  const ktm_cpu_loops *loops;
} cpu_backend;

typedef struct {
  uint32_t count;
  ktm_survivor at[CHUNK + 2 * WIDEST];
} survivor_list;

typedef struct {
  const cpu_backend *backend;
  const ktm_job *jobs;
  size_t count;
  ktm_buffer results, survivors, events;
  void *scratch;
  survivor_list screened, refined; /* empty between jobs */
} cpu_queue;

/* How many of a list go on now. */
static uint32_t ready_in(const survivor_list *list, bool is_last) {
  return is_last ? list->count : list->count - list->count % WIDEST;
}

static void remove_first(survivor_list *list, uint32_t count) {
  list->count -= count;
  memmove(list->at, list->at + count, list->count * sizeof *list->at);
}

static void refine(cpu_queue *queue, const ktm_job *job, bool is_last, ktm_job_sums *sums) {
  const ktm_model *model = queue->backend->model;
  KTM_ASSERT(model->chain_plan[job->channel]);
  survivor_list *from = &queue->screened, *to = &queue->refined;
  const uint32_t ready = ready_in(from, is_last);
  const uint32_t kept = queue->backend->loops->refine(ktm_model_channel(model, job->channel),
                                                      model->chain_plan[job->channel], job,
                                                      from->at, ready, queue->scratch, sums);
  memcpy(to->at + to->count, from->at, kept * sizeof *to->at);
  to->count += kept;
  remove_first(from, ready);
}

static void finish(cpu_queue *queue, const ktm_job *job, survivor_list *list, bool is_last,
                   ktm_job_sums *sums) {
  const ktm_model *model = queue->backend->model;
  const uint32_t ready = ready_in(list, is_last);
  if (job->screen_only) {
    ktm_buffer_append(&queue->survivors, list->at, ready * sizeof *list->at);
  } else {
    ktm_hard_event *events = ktm_buffer_reserve(&queue->events, ready * sizeof *events);
    if (events)
      queue->events.size +=
          sizeof *events * queue->backend->loops->accept(ktm_model_channel(model, job->channel),
                                                         model->plan[job->channel], job, list->at,
                                                         ready, queue->scratch, events, sums);
  }
  remove_first(list, ready);
}

static void run_job(cpu_queue *queue, const ktm_job *job, ktm_job_sums *sums) {
  const cpu_backend *backend = queue->backend;
  const ktm_kernel_model model = ktm_model_channel(backend->model, job->channel);
  KTM_ASSERT(job->single <= 1);
  const bool refines = job->refine_threshold > 0 && !job->screen_only;
  survivor_list *screened = &queue->screened;
  for (uint32_t first = 0; first < job->candidates; first += CHUNK) {
    const uint32_t left = job->candidates - first;
    const bool is_last = left <= CHUNK;
    screened->count += backend->loops->by_precision[job->single]->screen(
        model, job, first, is_last ? left : CHUNK, screened->at + screened->count, sums);
    if (refines) refine(queue, job, is_last, sums);
    finish(queue, job, refines ? &queue->refined : screened, is_last, sums);
  }
}

static ktm_status submit(ktm_queue *handle, const ktm_job *jobs, size_t count, ktm_error *error) {
  (void)error;
  cpu_queue *queue = (cpu_queue *)handle;
  queue->jobs = jobs;
  queue->count = count;
  return KTM_OK;
}

static ktm_status collect(ktm_queue *handle, const ktm_job_result **collected, ktm_error *error) {
  cpu_queue *queue = (cpu_queue *)handle;
  ktm_job_result *results = ktm_buffer_reserve(&queue->results, queue->count * sizeof *results);
  if (!results) return ktm_out_of_memory(error);
  queue->survivors.size = queue->events.size = 0;
  for (size_t j = 0; j < queue->count; j++) {
    results[j] = (ktm_job_result){0};
    run_job(queue, &queue->jobs[j], &results[j].sums);
  }
  if (!ktm_buffer_reserve(&queue->survivors, 0) || !ktm_buffer_reserve(&queue->events, 0))
    return ktm_out_of_memory(error);
  const ktm_survivor *survivors = (const ktm_survivor *)queue->survivors.data;
  const ktm_hard_event *events = (const ktm_hard_event *)queue->events.data;
  for (size_t j = 0; j < queue->count; j++) {
    results[j].survivors = survivors;
    results[j].events = events;
    survivors += queue->jobs[j].screen_only ? results[j].sums.survivors : 0;
    events += results[j].sums.accepted;
  }
  *collected = results;
  return KTM_OK;
}

static void queue_free(ktm_queue *handle) {
  cpu_queue *queue = (cpu_queue *)handle;
  if (!queue) return;
  ktm_buffer_free(&queue->results);
  ktm_buffer_free(&queue->survivors);
  ktm_buffer_free(&queue->events);
  free(queue->scratch);
  free(queue);
}

static ktm_status queue_alloc(ktm_backend *base, int index, ktm_queue_size size, ktm_queue **handle,
                              ktm_error *error) {
  (void)index;
  cpu_queue *queue = calloc(1, sizeof *queue);
  if (!queue) return ktm_out_of_memory(error);
  queue->backend = (const cpu_backend *)base;
  queue->scratch = aligned_alloc(
      KTM_LANE_ALIGNMENT, KTM_LANE_ALIGNMENT * ktm_model_scratch_reals(queue->backend->model));
  if (!queue->scratch ||
      !ktm_buffer_reserve(&queue->events, (size.events + CHUNK) * sizeof(ktm_hard_event))) {
    queue_free((ktm_queue *)queue);
    return ktm_out_of_memory(error);
  }
  *handle = (ktm_queue *)queue;
  return KTM_OK;
}

/* The kernels read the host's model in place. */
static ktm_status refresh(ktm_backend *backend, ktm_error *error) {
  (void)backend, (void)error;
  return KTM_OK;
}

static void backend_free(ktm_backend *backend) {
  free(backend);
}

ktm_status ktm_cpu_backend_open(const ktm_model *model, ktm_backend **opened, ktm_error *error) {
  static const ktm_backend_methods methods = {refresh, backend_free, queue_alloc, queue_free,
                                              submit,  collect,      NULL};
  cpu_backend *backend = malloc(sizeof *backend);
  if (!backend) return ktm_out_of_memory(error);
  *backend = (cpu_backend){.base = {.methods = &methods, .name = "cpu", .span = 1, .depth = 1},
                           .model = model,
                           .loops = ktm_model_loops(model)};
  *opened = &backend->base;
  return KTM_OK;
}
