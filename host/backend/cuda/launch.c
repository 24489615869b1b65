#include "host/backend/cuda/launch.h"

#include <sys/param.h>

static ktm_status learn_pace(const ktm_engine *engine, ktm_pace *pace, double work,
                             ktm_error *error) {
  double seconds;
  KTM_TRY(ktm_engine_seconds(engine, &seconds, error));
  ktm_pace_learn(pace, work, seconds);
  return KTM_OK;
}

/* A launch with fewer blocks would take no less time. */
static uint32_t fewest_blocks(const ktm_device *device) {
  return (uint32_t)device->info.multiprocessors;
}

ktm_status ktm_launch_screen(ktm_engine *engine, size_t first_job, size_t end_job,
                             uint64_t first_tile, uint32_t *tiles, ktm_error *error) {
  ktm_device *device = engine->device;
  const ktm_job *job = &engine->host_jobs[first_job].job;
  const int single = job->single != 0;
  ktm_pace *pace = &device->screen_pace[device->model->channel[job->channel].partons][single];
  const double tile_cost = KTM_TILE * ktm_candidate_cost(device->model, job->channel);
  const double left = (double)MIN(ktm_tile_after(&engine->host_jobs[end_job - 1]) - first_tile,
                                  ktm_pass_tiles(device->engine_size));
  const double portion = round(ktm_pace_portion(pace, left * tile_cost) / tile_cost);
  *tiles = (uint32_t)fmin(fmax(portion, fewest_blocks(device)), left);
  ktm_pass pass = {.jobs = engine->jobs + first_job,
                   .model = ktm_device_channel(device, job->channel),
                   .slots = engine->slots,
                   .tile_counts = engine->tile_counts,
                   .first_tile = first_tile,
                   .job_count = (uint32_t)(end_job - first_job),
                   .tiles = *tiles};
  const size_t warps = howmany(*tiles, KTM_WARP);
  KTM_TRY(ktm_engine_start_clock(engine, error));
  KTM_TRY(ktm_engine_launch(engine, device->kernels->screen[single], *tiles, KTM_TILE, 0, &pass,
                            error));
  KTM_TRY(ktm_engine_launch(engine, ktm_cuda_count_tiles, warps, KTM_WARP, 0, &pass, error));
  KTM_TRY(ktm_engine_launch(engine, ktm_cuda_list_slots, warps, KTM_WARP, 0, &pass, error));
  KTM_TRY(
      ktm_engine_download(engine, engine->tile_counts, *tiles * sizeof(ktm_tile_counts), error));
  return learn_pace(engine, pace, *tiles * tile_cost, error);
}

/* A launch in the making. */
typedef struct {
  ktm_pass pass;
  const ktm_launch_shape *shapes[KTM_MOST_SHARES];
  double work;
} stage_launch;

static int channel_of(const ktm_engine *engine, ktm_queued_stage stage, uint32_t entry) {
  return engine->host_jobs[engine->notes[stage].jobs[entry]].job.channel;
}

/* The channels of a queue rise. */
static uint32_t end_of_channel(const ktm_engine *engine, ktm_queued_stage stage, uint32_t first,
                               uint32_t end) {
  const int channel = channel_of(engine, stage, first);
  for (uint32_t last = first; end - last > 1;) {
    const uint32_t middle = (last + end) / 2;
    *(channel_of(engine, stage, middle) == channel ? &last : &end) = middle;
  }
  return end;
}

/* A share for each channel, as far as they need the same kind of block. */
static void share_entries(const ktm_engine *engine, ktm_queued_stage stage, uint32_t first,
                          uint32_t end, stage_launch *launch) {
  ktm_pass *pass = &launch->pass;
  do {
    const int channel = channel_of(engine, stage, first);
    const ktm_launch_shape *shape = &engine->device->shapes[stage][channel];
    launch->shapes[pass->share_count] = shape;
    if (shape->kernel != launch->shapes[0]->kernel || shape->threads != launch->shapes[0]->threads)
      return;
    const uint32_t count = end_of_channel(engine, stage, first, end) - first;
    pass->shares[pass->share_count++] =
        (ktm_share){.model = ktm_device_channel(engine->device, channel),
                    .plan = shape->plan,
                    .scratch_reals = shape->scratch_reals,
                    .first = first,
                    .count = count};
    launch->work += count * shape->cost;
    first += count;
  } while (first < end && pass->share_count < KTM_MOST_SHARES);
}

/* Leaves the entries beyond so much work to a later launch. */
static void cut_short(const ktm_device *device, double work, stage_launch *launch) {
  if (work >= launch->work) return;
  launch->work = 0;
  for (uint32_t s = 0; s < launch->pass.share_count; s++) {
    const ktm_launch_shape *shape = launch->shapes[s];
    ktm_share *share = &launch->pass.shares[s];
    const double fewest = s == 0 ? fewest_blocks(device) * shape->entries : 1;
    const double fitting = fmax(ceil((work - launch->work) / shape->cost), fewest);
    if (fitting < share->count) {
      share->count = (uint32_t)fitting;
      launch->pass.share_count = s + 1;
    }
    launch->work += share->count * shape->cost;
  }
}

/* Blocks in proportion to the entries, as many as are useful and have scratch. Each share gets one
 * for certain. Returns their number. */
static uint32_t deal_blocks(const ktm_engine *engine, stage_launch *launch) {
  ktm_share *shares = launch->pass.shares;
  double spare_reals = (double)engine->device->engine_size.scratch_reals;
  double further_reals = 1, further_threads = 1;
  for (uint32_t s = 0; s < launch->pass.share_count; s++) {
    const ktm_launch_shape *shape = launch->shapes[s];
    shares[s].blocks = howmany(shares[s].count, shape->entries);
    spare_reals -= (double)shape->scratch_reals;
    further_reals += (shares[s].blocks - 1.0) * (double)shape->scratch_reals;
    further_threads += (shares[s].blocks - 1.0) * shape->threads;
  }
  const double part =
      fmin(1, fmin((spare_reals + 1) / further_reals, 2 * KTM_FILLING_THREADS / further_threads));
  uint32_t blocks = 0;
  double *scratch = engine->scratch;
  for (uint32_t s = 0; s < launch->pass.share_count; s++) {
    shares[s].blocks = 1 + (uint32_t)(part * (shares[s].blocks - 1));
    shares[s].first_block = blocks;
    shares[s].scratch = scratch;
    blocks += shares[s].blocks;
    scratch += shares[s].blocks * launch->shapes[s]->scratch_reals;
  }
  return blocks;
}

ktm_status ktm_launch_stage(ktm_engine *engine, ktm_queued_stage stage, uint32_t *next,
                            uint32_t end, ktm_error *error) {
  ktm_device *device = engine->device;
  const int partons = device->model->channel[channel_of(engine, stage, *next)].partons;
  ktm_pace *pace = &device->stage_pace[partons][stage];
  stage_launch launch = {.pass = {.jobs = engine->jobs,
                                  .queue = engine->queues[stage],
                                  .weights = engine->weights,
                                  .events = engine->events}};
  share_entries(engine, stage, *next, end, &launch);
  cut_short(device, ktm_pace_portion(pace, launch.work), &launch);
  const uint32_t blocks = deal_blocks(engine, &launch);
  size_t shared_bytes = 0;
  for (uint32_t s = 0; s < launch.pass.share_count; s++) {
    shared_bytes = MAX(shared_bytes, launch.shapes[s]->shared_bytes);
    *next += launch.pass.shares[s].count;
  }
  KTM_TRY(ktm_engine_start_clock(engine, error));
  KTM_TRY(ktm_engine_launch(engine, launch.shapes[0]->kernel, blocks, launch.shapes[0]->threads,
                            shared_bytes, &launch.pass, error));
  KTM_TRY(ktm_engine_wait(engine, error));
  return learn_pace(engine, pace, launch.work, error);
}

ktm_status ktm_launch_gather(const ktm_engine *engine, void *packed, const void *records,
                             const uint32_t *list, size_t count, ktm_packing packing,
                             ktm_error *error) {
  ktm_pass pass = {.gather = {records, list, packed, (uint32_t)count, packing}};
  const size_t threads =
      MIN(count * (packing.head_words + packing.later_words), KTM_FILLING_THREADS);
  return ktm_engine_launch(engine, ktm_cuda_gather, howmany(threads, KTM_TILE), KTM_TILE, 0, &pass,
                           error);
}
