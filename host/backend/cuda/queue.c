/* A queue owns only what comes back from a submission, so hundreds of them fit on a device. Every
 * method makes its device current, since that is a property of the calling thread. */
#include "host/backend/cuda/queue.h"

#include "host/backend/cuda/launch.h"
#include "host/base/buffer.h"

#include <stdlib.h>
#include <sys/param.h>

/* Memory on the device, and as much pinned memory on the host. */
typedef struct {
  void *device, *host;
} mirrored;

typedef struct {
  uint64_t words; /* of output */
  ktm_job_sums sums[];
} totals;

typedef struct {
  ktm_device *device;
  cudaEvent_t done;
  cudaStream_t busy_stream; /* which may still use this queue's memory; or NULL */
  size_t count, job_capacity, word_capacity;
  mirrored jobs, totals, output;
  size_t *origin;
  ktm_job_result *results;
  ktm_buffer overflow; /* the whole output, if it is larger than `output` */
} cuda_queue;

_Static_assert(sizeof(ktm_hard_event) % sizeof(uint64_t) == 0 &&
                   sizeof(ktm_survivor) % sizeof(uint64_t) == 0,
               "records are copied as words");

#define QUEUE_TRY(...) KTM_CUDA_TRY(queue->device->number, error, __VA_ARGS__)

static void free_mirrored(mirrored *memory) {
  if (memory->device) cudaFree(memory->device);
  if (memory->host) cudaFreeHost(memory->host);
  *memory = (mirrored){0};
}

static ktm_status allocate_mirrored(const cuda_queue *queue, mirrored *memory, size_t bytes,
                                    ktm_error *error) {
  free_mirrored(memory);
  QUEUE_TRY(cudaMalloc, &memory->device, bytes);
  QUEUE_TRY(cudaMallocHost, &memory->host, bytes);
  return KTM_OK;
}

static size_t totals_bytes(size_t jobs) {
  return sizeof(totals) + jobs * sizeof(ktm_job_sums);
}

static ktm_status reserve_jobs(cuda_queue *queue, size_t count, ktm_error *error) {
  if (count <= queue->job_capacity) return KTM_OK;
  queue->job_capacity = 0;
  free(queue->origin);
  free(queue->results);
  queue->origin = malloc(count * sizeof *queue->origin);
  queue->results = malloc(count * sizeof *queue->results);
  if (!queue->origin || !queue->results) return ktm_out_of_memory(error);
  KTM_TRY(allocate_mirrored(queue, &queue->jobs, count * sizeof(ktm_tiled_job), error));
  KTM_TRY(allocate_mirrored(queue, &queue->totals, totals_bytes(count), error));
  queue->job_capacity = count;
  return KTM_OK;
}

static ktm_status open_queue(cuda_queue *queue, ktm_queue_size size, ktm_error *error) {
  QUEUE_TRY(cudaSetDevice, queue->device->number);
  /* A waiting thread sleeps, and leaves its core to those that shower. */
  QUEUE_TRY(cudaEventCreateWithFlags, &queue->done, cudaEventBlockingSync | cudaEventDisableTiming);
  KTM_TRY(reserve_jobs(queue, MAX(size.jobs, 1), error));
  queue->word_capacity = MAX(size.events, 1) * sizeof(ktm_hard_event) / sizeof(uint64_t);
  return allocate_mirrored(queue, &queue->output, queue->word_capacity * sizeof(uint64_t), error);
}

ktm_status ktm_cuda_queue_alloc(ktm_device *device, ktm_queue_size size, ktm_queue **handle,
                                ktm_error *error) {
  cuda_queue *queue = calloc(1, sizeof *queue);
  if (!queue) return ktm_out_of_memory(error);
  queue->device = device;
  ktm_status status = open_queue(queue, size, error);
  if (status != KTM_OK) {
    ktm_cuda_queue_free((ktm_queue *)queue);
    return status;
  }
  *handle = (ktm_queue *)queue;
  return KTM_OK;
}

void ktm_cuda_queue_free(ktm_queue *handle) {
  cuda_queue *queue = (cuda_queue *)handle;
  if (!queue) return;
  cudaSetDevice(queue->device->number);
  /* Not the event, which a failed submission has not recorded. */
  if (queue->busy_stream) cudaStreamSynchronize(queue->busy_stream);
  if (queue->done) cudaEventDestroy(queue->done);
  free_mirrored(&queue->jobs);
  free_mirrored(&queue->totals);
  free_mirrored(&queue->output);
  free(queue->origin);
  free(queue->results);
  ktm_buffer_free(&queue->overflow);
  free(queue);
}

static ktm_status enqueue(cuda_queue *queue, const ktm_engine *engine, uint64_t first_word,
                          ktm_error *error) {
  totals *on_device = queue->totals.device;
  const ktm_submission submission = {
      .host_jobs = queue->jobs.host,
      .count = queue->count,
      .jobs = queue->jobs.device,
      .sums = on_device->sums,
      .output = {queue->output.device, &on_device->words, first_word, queue->word_capacity}};
  queue->busy_stream = engine->stream;
  QUEUE_TRY(cudaMemcpyAsync, queue->jobs.device, queue->jobs.host,
            queue->count * sizeof(ktm_tiled_job), cudaMemcpyHostToDevice, engine->stream);
  QUEUE_TRY(cudaMemsetAsync, on_device, 0, totals_bytes(queue->count), engine->stream);
  KTM_TRY(ktm_launch_passes(queue->device, engine, &submission, error));
  QUEUE_TRY(cudaMemcpyAsync, queue->totals.host, on_device, totals_bytes(queue->count),
            cudaMemcpyDeviceToHost, engine->stream);
  QUEUE_TRY(cudaEventRecord, queue->done, engine->stream);
  return KTM_OK;
}

/* Runs the jobs on the next engine in turn, and keeps their output from `first_word` on. */
static ktm_status start(cuda_queue *queue, uint64_t first_word, ktm_error *error) {
  ktm_device *device = queue->device;
  const unsigned turn = atomic_fetch_add(&device->submissions, 1);
  ktm_engine *engine = &device->engines[turn % (unsigned)device->engine_count];
  pthread_mutex_lock(&engine->lock);
  const ktm_status status = enqueue(queue, engine, first_word, error);
  pthread_mutex_unlock(&engine->lock);
  return status;
}

static ktm_status wait_until_done(cuda_queue *queue, ktm_error *error) {
  QUEUE_TRY(cudaEventSynchronize, queue->done);
  queue->busy_stream = NULL;
  return KTM_OK;
}

ktm_status ktm_cuda_submit(ktm_queue *handle, const ktm_job *jobs, size_t count, ktm_error *error) {
  cuda_queue *queue = (cuda_queue *)handle;
  QUEUE_TRY(cudaSetDevice, queue->device->number);
  if (queue->busy_stream) QUEUE_TRY(cudaStreamSynchronize, queue->busy_stream);
  KTM_TRY(reserve_jobs(queue, count, error));
  queue->count = count;
  ktm_tile_jobs(jobs, count, queue->jobs.host, queue->origin);
  return start(queue, 0, error);
}

static ktm_status download(cuda_queue *queue, size_t words, ktm_error *error) {
  if (words == 0) return KTM_OK;
  cudaStream_t stream = queue->busy_stream = queue->device->copy_stream;
  QUEUE_TRY(cudaMemcpyAsync, queue->output.host, queue->output.device, words * sizeof(uint64_t),
            cudaMemcpyDeviceToHost, stream);
  QUEUE_TRY(cudaEventRecord, queue->done, stream);
  return wait_until_done(queue, error);
}

/* Jobs are pure functions, so output that did not fit is fetched by running them again. That is
 * rare, and spares the device an allocation, which would stall every stream. */
static ktm_status download_in_parts(cuda_queue *queue, uint64_t total, ktm_error *error) {
  queue->overflow.size = 0;
  for (uint64_t first = 0; first < total; first += queue->word_capacity) {
    if (first > 0) {
      KTM_TRY(start(queue, first, error));
      KTM_TRY(wait_until_done(queue, error));
    }
    const size_t words = MIN(total - first, queue->word_capacity);
    KTM_TRY(download(queue, words, error));
    ktm_buffer_append(&queue->overflow, queue->output.host, words * sizeof(uint64_t));
  }
  return queue->overflow.failed ? ktm_out_of_memory(error) : KTM_OK;
}

static size_t result_bytes(const ktm_job *job, const ktm_job_sums *sums) {
  return job->screen_only ? sums->survivors * sizeof(ktm_survivor)
                          : sums->accepted * sizeof(ktm_hard_event);
}

ktm_status ktm_cuda_collect(ktm_queue *handle, const ktm_job_result **results, ktm_error *error) {
  cuda_queue *queue = (cuda_queue *)handle;
  const totals *total = queue->totals.host;
  const ktm_tiled_job *tiled = queue->jobs.host;
  QUEUE_TRY(cudaSetDevice, queue->device->number);
  KTM_TRY(wait_until_done(queue, error));
  const bool fits = total->words <= queue->word_capacity;
  KTM_TRY((fits ? download : download_in_parts)(queue, total->words, error));
  const char *output = fits ? queue->output.host : queue->overflow.data;
  size_t used = 0, bytes = total->words * sizeof(uint64_t);
  for (size_t j = 0; j < queue->count; j++) {
    const void *records = output + MIN(used, bytes);
    queue->results[queue->origin[j]] = (ktm_job_result){total->sums[j], records, records};
    used += result_bytes(&tiled[j].job, &total->sums[j]);
  }
  if (used != bytes)
    return ktm_fail(error, KTM_FAILED, "GPU %d: its events do not add up to its counts",
                    queue->device->number);
  *results = queue->results;
  return KTM_OK;
}
