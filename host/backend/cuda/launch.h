/* The launches of each kernel, on an engine's thread. */
#ifndef KTM_HOST_BACKEND_CUDA_LAUNCH_H
#define KTM_HOST_BACKEND_CUDA_LAUNCH_H

#include "host/backend/cuda/device.h"

static inline uint64_t ktm_tile_after(const ktm_tiled_job *tiled) {
  return tiled->first_tile + (tiled->job.candidates + KTM_TILE - 1) / KTM_TILE;
}

/* Screens as many as one launch may of the tiles from `first_tile` on, which are those of the
 * engine's jobs from `first_job` to before `end_job`. It lists their survivors, waits, and leaves
 * the ktm_tile_counts of its `tiles` in pinned memory. */
ktm_status ktm_launch_screen(ktm_engine *engine, size_t first_job, size_t end_job,
                             uint64_t first_tile, uint32_t *tiles, ktm_error *error);

/* Works on as many as one launch may of the queue's entries from `*next` to before `end`, waits,
 * and moves `*next` past them. */
ktm_status ktm_launch_stage(ktm_engine *engine, ktm_queued_stage stage, uint32_t *next,
                            uint32_t end, ktm_error *error);

/* It does not wait. */
ktm_status ktm_launch_gather(const ktm_engine *engine, void *packed, const void *records,
                             const uint32_t *list, size_t count, ktm_packing packing,
                             ktm_error *error);

#endif
