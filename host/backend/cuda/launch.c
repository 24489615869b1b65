#include "host/backend/cuda/launch.h"

#include <sys/param.h>

enum { GROUPS = 4 * KTM_MAX_CHANNELS, MOST_WARPS = 4096 };

static int group_of(const ktm_job *job) {
  return 4 * job->channel + 2 * (job->single != 0) + (job->screen_only != 0);
}

static uint64_t tile_after(const ktm_tiled_job *tiled) {
  return tiled->first_tile + howmany(tiled->job.candidates, KTM_TILE);
}

void ktm_tile_jobs(const ktm_job *jobs, size_t count, ktm_tiled_job *tiled, size_t *origin) {
  size_t placed = 0;
  for (int group = 0; group < GROUPS && placed < count; group++)
    for (size_t j = 0; j < count; j++) {
      if (group_of(&jobs[j]) != group) continue;
      tiled[placed] = (ktm_tiled_job){jobs[j], placed ? tile_after(&tiled[placed - 1]) : 0};
      origin[placed++] = j;
    }
}

#define LAUNCH(kernel, blocks, threads)                                                            \
  KTM_CUDA_TRY(device->number, error, cudaLaunchKernel, (const void *)(kernel),                    \
               (dim3){(unsigned)(blocks), 1, 1}, (dim3){threads, 1, 1}, (void *[]){&pass}, 0,      \
               stream)

/* The host does not know how many candidates survive, so the grids are sized for all of them. */
static ktm_status launch_pass(const ktm_device *device, cudaStream_t stream, const ktm_job *job,
                              ktm_pass pass, ktm_error *error) {
  const uint32_t tile_warps = howmany(pass.tiles, KTM_WARP);
  pass.listed_mark = KTM_SURVIVED;
  LAUNCH(device->kernels->screen[job->single != 0], pass.tiles, KTM_TILE);
  LAUNCH(ktm_cuda_sum_tiles, tile_warps, KTM_WARP);
  LAUNCH(ktm_cuda_list_slots, tile_warps, KTM_WARP);
  if (!job->screen_only) {
    const size_t warp_reals = KTM_WARP * device->model->plan[job->channel]->scratch_reals;
    const size_t warps = MIN(pass.tiles * (KTM_TILE / KTM_WARP), MOST_WARPS);
    LAUNCH(device->kernels->accept, MIN(warps, device->scratch_reals / warp_reals), KTM_WARP);
    pass.listed_mark = KTM_ACCEPTED;
    LAUNCH(ktm_cuda_sum_tiles, tile_warps, KTM_WARP);
    LAUNCH(ktm_cuda_list_slots, tile_warps, KTM_WARP);
  }
  LAUNCH(ktm_cuda_gather, pass.tiles, KTM_TILE);
  LAUNCH(ktm_cuda_sum_jobs, howmany(pass.job_count, KTM_WARP), KTM_WARP);
  return KTM_OK;
}

ktm_status ktm_launch_passes(const ktm_device *device, const ktm_engine *engine,
                             const ktm_submission *submission, ktm_error *error) {
  const ktm_tiled_job *tiled = submission->host_jobs;
  for (size_t first = 0, end = 0; first < submission->count; first = end) {
    const ktm_job *job = &tiled[first].job;
    while (end < submission->count && group_of(&tiled[end].job) == group_of(job))
      end++;
    ktm_pass pass = {.model = {device->parameters, device->channels + job->channel, device->tables},
                     .plan = device->plans[job->channel],
                     .jobs = submission->jobs + first,
                     .sums = submission->sums + first,
                     .memory = engine->memory,
                     .output = submission->output,
                     .first_tile = tiled[first].first_tile,
                     .job_count = (uint32_t)(end - first)};
    const uint64_t end_tile = tile_after(&tiled[end - 1]);
    for (; pass.first_tile < end_tile; pass.first_tile += pass.tiles) {
      pass.tiles = (uint32_t)MIN(end_tile - pass.first_tile, device->pass_tiles);
      KTM_TRY(launch_pass(device, engine->stream, job, pass, error));
    }
  }
  return KTM_OK;
}
