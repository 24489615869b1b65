#include "host/backend/cuda/engine.h"

#include "host/backend/cuda/device.h"

#include <stdlib.h>

#define ENGINE_TRY(...) KTM_CUDA_TRY(engine->device->number, error, __VA_ARGS__)

enum { ARRAYS = 9 + 4 * KTM_QUEUED_STAGES };

/* All of an engine's device memory. */
typedef struct {
  struct {
    void **start;
    size_t bytes;
  } at[ARRAYS];
  int count;
} array_list;

static void add_array(array_list *list, void **start, size_t bytes) {
  KTM_ASSERT(list->count < ARRAYS);
  list->at[list->count].start = start;
  list->at[list->count++].bytes = bytes;
}

#define ADD(array, count) add_array(&list, (void **)&(array), (count) * sizeof *(array))

static array_list arrays_of(ktm_engine *engine, ktm_engine_size size) {
  const size_t slots = ktm_pass_tiles(size) * KTM_TILE;
  array_list list = {0};
  ADD(engine->jobs, ktm_most_jobs(size));
  ADD(engine->slots.survivors, slots);
  ADD(engine->slots.marks, slots);
  ADD(engine->slots.list, slots);
  ADD(engine->tile_counts, ktm_pass_tiles(size));
  for (ktm_entries *queue = engine->queues; queue < engine->queues + KTM_QUEUED_STAGES; queue++) {
    ADD(queue->survivors, size.entries);
    ADD(queue->marks, size.entries);
    ADD(queue->list, size.entries);
    ADD(queue->jobs, size.entries);
  }
  ADD(engine->weights, size.entries);
  ADD(engine->events, size.entries);
  ADD(engine->packed, ktm_transfer_bytes(size) / sizeof *engine->packed);
  ADD(engine->scratch, size.scratch_reals);
  return list;
}

size_t ktm_engine_bytes(ktm_engine_size size) {
  ktm_engine unused;
  const array_list list = arrays_of(&unused, size);
  size_t bytes = 0;
  for (int i = 0; i < list.count; i++)
    bytes += list.at[i].bytes;
  return bytes;
}

ktm_status ktm_engine_open(ktm_engine *engine, ktm_device *device, ktm_error *error) {
  engine->device = device;
  ENGINE_TRY(cudaStreamCreateWithFlags, &engine->stream, cudaStreamNonBlocking);
  /* A waiting thread sleeps, and leaves its core to those that shower. */
  ENGINE_TRY(cudaEventCreateWithFlags, &engine->started, cudaEventBlockingSync);
  ENGINE_TRY(cudaEventCreateWithFlags, &engine->done, cudaEventBlockingSync);
  return KTM_OK;
}

/* Records are copied in whole words, with their padding, which no kernel writes. */
static ktm_status clear_records(const ktm_engine *engine, ktm_engine_size size, ktm_error *error) {
  ENGINE_TRY(cudaMemsetAsync, engine->slots.survivors, 0,
             ktm_pass_tiles(size) * KTM_TILE * sizeof(ktm_survivor), engine->stream);
  ENGINE_TRY(cudaMemsetAsync, engine->events, 0, size.entries * sizeof(ktm_hard_event),
             engine->stream);
  return ktm_engine_wait(engine, error);
}

ktm_status ktm_engine_allocate(ktm_engine *engine, ktm_error *error) {
  const ktm_engine_size size = engine->device->engine_size;
  const array_list list = arrays_of(engine, size);
  for (int i = 0; i < list.count; i++)
    ENGINE_TRY(cudaMalloc, list.at[i].start, list.at[i].bytes);
  ENGINE_TRY(cudaMallocHost, &engine->pinned, ktm_transfer_bytes(size));
  engine->host_jobs = calloc(ktm_most_jobs(size), sizeof *engine->host_jobs);
  engine->slot_jobs = calloc(ktm_pass_tiles(size) * KTM_TILE, sizeof *engine->slot_jobs);
  if (!engine->host_jobs || !engine->slot_jobs) return ktm_out_of_memory(error);
  for (ktm_entry_notes *notes = engine->notes; notes < engine->notes + KTM_QUEUED_STAGES; notes++) {
    notes->jobs = calloc(size.entries, sizeof *notes->jobs);
    notes->list = calloc(size.entries, sizeof *notes->list);
    if (!notes->jobs || !notes->list) return ktm_out_of_memory(error);
  }
  return clear_records(engine, size, error);
}

void ktm_engine_close(ktm_engine *engine) {
  if (engine->is_running) pthread_join(engine->thread, NULL);
  if (engine->stream) {
    cudaStreamSynchronize(engine->stream);
    cudaStreamDestroy(engine->stream);
  }
  if (engine->started) cudaEventDestroy(engine->started);
  if (engine->done) cudaEventDestroy(engine->done);
  if (engine->pinned) cudaFreeHost(engine->pinned);
  const array_list list = arrays_of(engine, engine->device->engine_size);
  for (int i = 0; i < list.count; i++)
    cudaFree(*list.at[i].start);
  free(engine->host_jobs);
  free(engine->slot_jobs);
  for (int stage = 0; stage < KTM_QUEUED_STAGES; stage++) {
    free(engine->notes[stage].jobs);
    free(engine->notes[stage].list);
  }
}

ktm_status ktm_engine_copy(const ktm_engine *engine, void *to, const void *from, size_t bytes,
                           enum cudaMemcpyKind kind, ktm_error *error) {
  if (bytes > 0) ENGINE_TRY(cudaMemcpyAsync, to, from, bytes, kind, engine->stream);
  return KTM_OK;
}

ktm_status ktm_engine_launch(const ktm_engine *engine, void (*kernel)(ktm_pass), size_t blocks,
                             unsigned threads, size_t shared_bytes, ktm_pass *pass,
                             ktm_error *error) {
  ENGINE_TRY(cudaLaunchKernel, (const void *)kernel, (dim3){(unsigned)blocks, 1, 1},
             (dim3){threads, 1, 1}, (void *[]){pass}, shared_bytes, engine->stream);
  return KTM_OK;
}

ktm_status ktm_engine_start_clock(const ktm_engine *engine, ktm_error *error) {
  ENGINE_TRY(cudaEventRecord, engine->started, engine->stream);
  return KTM_OK;
}

ktm_status ktm_engine_wait(const ktm_engine *engine, ktm_error *error) {
  ENGINE_TRY(cudaEventRecord, engine->done, engine->stream);
  ENGINE_TRY(cudaEventSynchronize, engine->done);
  return KTM_OK;
}

ktm_status ktm_engine_download(const ktm_engine *engine, const void *from, size_t bytes,
                               ktm_error *error) {
  KTM_TRY(ktm_engine_copy(engine, engine->pinned, from, bytes, cudaMemcpyDeviceToHost, error));
  return ktm_engine_wait(engine, error);
}

ktm_status ktm_engine_seconds(const ktm_engine *engine, double *seconds, ktm_error *error) {
  float milliseconds;
  ENGINE_TRY(cudaEventElapsedTime, &milliseconds, engine->started, engine->done);
  *seconds = 1e-3 * milliseconds;
  return KTM_OK;
}
