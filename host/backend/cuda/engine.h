/* An engine: a stream, the memory that its launches work in, and the host thread that feeds it.
 * Nothing is allocated on the device, or pinned, after it has started. */
#ifndef KTM_HOST_BACKEND_CUDA_ENGINE_H
#define KTM_HOST_BACKEND_CUDA_ENGINE_H

#include "host/backend/cuda/runtime.h"

#include <pthread.h>

/* What follows the screen. Each has a queue. */
typedef enum { KTM_REFINE_STAGE, KTM_ACCEPT_STAGE, KTM_QUEUED_STAGES } ktm_queued_stage;

typedef struct {
  size_t entries; /* of a queue: a power of two, and at least a tile */
  size_t scratch_reals;
} ktm_engine_size;

static inline size_t ktm_pass_tiles(ktm_engine_size size) {
  return 4 * size.entries / KTM_TILE;
}

static inline size_t ktm_most_jobs(ktm_engine_size size) {
  return size.entries / 4;
}

/* Of one download. */
static inline size_t ktm_transfer_bytes(ktm_engine_size size) {
  return size.entries * sizeof(double);
}

/* On the device. */
size_t ktm_engine_bytes(ktm_engine_size size);

typedef struct ktm_device ktm_device;

/* On the host: the jobs of some entries, and a list of entries. */
typedef struct {
  uint32_t *jobs, *list;
} ktm_entry_notes;

typedef struct {
  ktm_device *device;
  pthread_t thread;
  bool is_running;
  cudaStream_t stream;
  cudaEvent_t started, done;

  /* In device memory. */
  ktm_tiled_job *jobs;
  ktm_entries slots, queues[KTM_QUEUED_STAGES];
  ktm_tile_counts *tile_counts;
  double *weights, *scratch;
  ktm_hard_event *events;
  uint64_t *packed;

  /* On the host. */
  void *pinned;
  ktm_tiled_job *host_jobs;
  uint32_t *slot_jobs; /* of a pass's survivors */
  ktm_entry_notes notes[KTM_QUEUED_STAGES];
} ktm_engine;

/* The engine starts zeroed; close it after a failure too. The caller has made the device current.
 * Its thread must be about to end when it is closed. */
ktm_status ktm_engine_open(ktm_engine *engine, ktm_device *device, ktm_error *error);
ktm_status ktm_engine_allocate(ktm_engine *engine, ktm_error *error);
void ktm_engine_close(ktm_engine *engine);

/* These only join the stream. The source must stay as it is until the next wait. */
ktm_status ktm_engine_copy(const ktm_engine *engine, void *to, const void *from, size_t bytes,
                           enum cudaMemcpyKind kind, ktm_error *error);
ktm_status ktm_engine_launch(const ktm_engine *engine, void (*kernel)(ktm_pass), size_t blocks,
                             unsigned threads, size_t shared_bytes, ktm_pass *pass,
                             ktm_error *error);
ktm_status ktm_engine_start_clock(const ktm_engine *engine, ktm_error *error);

/* These wait for the stream. A download lies in `pinned` until the next. */
ktm_status ktm_engine_download(const ktm_engine *engine, const void *from, size_t bytes,
                               ktm_error *error);
ktm_status ktm_engine_wait(const ktm_engine *engine, ktm_error *error);

/* From the start of the clock to the last wait. */
ktm_status ktm_engine_seconds(const ktm_engine *engine, double *seconds, ktm_error *error);

#endif
