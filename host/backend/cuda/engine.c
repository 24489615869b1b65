#include "host/backend/cuda/engine.h"

#include "host/backend/cuda/device.h"

#include <stdlib.h>
#include <sys/param.h>

enum { ALIGNMENT = 256 };

#define ENGINE_TRY(...) KTM_CUDA_TRY(engine->device->number, error, __VA_ARGS__)

static void *place(const ktm_engine *engine, size_t *used, size_t bytes) {
  void *start = engine->memory ? engine->memory + *used : NULL;
  *used += roundup(bytes, ALIGNMENT);
  return start;
}

#define PLACE(array, count) ((array) = place(engine, &used, (count) * sizeof *(array)))

/* Returns the bytes of all but the scratch, which comes last. */
static size_t lay_out(ktm_engine *engine, ktm_engine_size size) {
  const size_t slots = ktm_pass_tiles(size) * KTM_TILE;
  size_t used = 0;
  PLACE(engine->jobs, ktm_most_jobs(size));
  PLACE(engine->slots.survivors, slots);
  PLACE(engine->slots.marks, slots);
  PLACE(engine->slots.list, slots);
  PLACE(engine->tile_counts, ktm_pass_tiles(size));
  for (ktm_entries *queue = engine->queues; queue < engine->queues + KTM_QUEUED_STAGES; queue++) {
    PLACE(queue->survivors, size.entries);
    PLACE(queue->marks, size.entries);
    PLACE(queue->list, size.entries);
    PLACE(queue->jobs, size.entries);
  }
  PLACE(engine->weights, size.entries);
  PLACE(engine->events, size.entries);
  PLACE(engine->packed, ktm_transfer_bytes(size) / sizeof *engine->packed);
  PLACE(engine->scratch, 0);
  return used;
}

size_t ktm_engine_bytes(ktm_engine_size size) {
  return lay_out(&(ktm_engine){0}, size) + size.scratch_reals * sizeof(double);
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
  ENGINE_TRY(cudaMalloc, (void **)&engine->memory, ktm_engine_bytes(size));
  ENGINE_TRY(cudaMallocHost, &engine->pinned, ktm_transfer_bytes(size));
  lay_out(engine, size);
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
  cudaFree(engine->memory);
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
