/* The CPU back end. Jobs run on the thread that collects them. */
#include "host/backend/backend.h"
#include "host/base/buffer.h"
#include "host/base/error.h"

#include <stdlib.h>
#include <string.h>

/* Candidates are screened in chunks, so that their survivors stay in the cache. Survivors then wait
 * until they fill the widest lanes. */
enum { CHUNK = 512, WIDEST = KTM_LANE_ALIGNMENT / sizeof(double) };

typedef struct {
  ktm_backend base;
  const ktm_model *model;
  const ktm_cpu_loops *loops;
} cpu_backend;

typedef struct {
  const cpu_backend *backend;
  const ktm_job *jobs;
  size_t count;
  ktm_buffer results, survivors, events;
  void *scratch;
  ktm_survivor waiting[CHUNK + WIDEST];
} cpu_queue;

static void run_job(cpu_queue *queue, const ktm_job *job, ktm_job_sums *sums) {
  const cpu_backend *backend = queue->backend;
  const ktm_kernel_model model = ktm_model_channel(backend->model, job->channel);
  KTM_ASSERT(job->single <= 1);
  uint32_t waiting = 0;
  for (uint32_t first = 0; first < job->candidates; first += CHUNK) {
    const uint32_t left = job->candidates - first;
    waiting += backend->loops->by_precision[job->single]->screen(
        model, job, first, left < CHUNK ? left : CHUNK, queue->waiting + waiting, sums);
    const uint32_t ready = left <= CHUNK ? waiting : waiting - waiting % WIDEST;
    if (job->screen_only) {
      ktm_buffer_append(&queue->survivors, queue->waiting, ready * sizeof(ktm_survivor));
    } else {
      ktm_hard_event *events = ktm_buffer_reserve(&queue->events, ready * sizeof *events);
      if (!events) return;
      queue->events.size +=
          sizeof *events * backend->loops->accept(model, backend->model->plan[job->channel], job,
                                                  queue->waiting, ready, queue->scratch, events,
                                                  sums);
    }
    waiting -= ready;
    memmove(queue->waiting, queue->waiting + ready, waiting * sizeof(ktm_survivor));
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
  static const ktm_backend_methods methods = {refresh,    backend_free, queue_alloc,
                                              queue_free, submit,       collect};
  cpu_backend *backend = malloc(sizeof *backend);
  if (!backend) return ktm_out_of_memory(error);
  *backend = (cpu_backend){.base = {.methods = &methods, .name = "cpu", .span = 1, .depth = 1},
                           .model = model,
                           .loops = ktm_model_loops(model)};
  *opened = &backend->base;
  return KTM_OK;
}
