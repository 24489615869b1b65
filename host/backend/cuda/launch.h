/* Turns jobs into passes, and passes into launches. */
#ifndef KTM_HOST_BACKEND_CUDA_LAUNCH_H
#define KTM_HOST_BACKEND_CUDA_LAUNCH_H

#include "host/backend/cuda/device.h"

typedef struct {
  const ktm_tiled_job *host_jobs;
  size_t count;
  /* In device memory. */
  const ktm_tiled_job *jobs;
  ktm_job_sums *sums;
  ktm_output_window output;
} ktm_submission;

/* Puts jobs that can share a pass side by side. tiled[i] is jobs[origin[i]]. */
void ktm_tile_jobs(const ktm_job *jobs, size_t count, ktm_tiled_job *tiled, size_t *origin);

/* The caller holds the engine's lock, and has made the device current. */
ktm_status ktm_launch_passes(const ktm_device *device, const ktm_engine *engine,
                             const ktm_submission *submission, ktm_error *error);

#endif
