#include "host/backend/cuda/device.h"

#include "host/backend/cuda/round.h"
#include "host/process/amplitude/team_plan.h"

#include <stdlib.h>
#include <sys/param.h>

static const double passing_cost = 1e-9;

#define DEVICE_TRY(...) KTM_CUDA_TRY(device->number, error, __VA_ARGS__)

/* A plain cudaMemcpy may return before the data have arrived, and the engines' streams would not
 * wait for it. */
static ktm_status upload(const ktm_device *device, void *to, const void *from, size_t bytes,
                         ktm_error *error) {
  cudaStream_t stream = device->engines[0].stream;
  DEVICE_TRY(cudaMemcpyAsync, to, from, bytes, cudaMemcpyHostToDevice, stream);
  DEVICE_TRY(cudaStreamSynchronize, stream);
  return KTM_OK;
}

static ktm_status duplicate(const ktm_device *device, void **copy, const void *original,
                            size_t bytes, ktm_error *error) {
  DEVICE_TRY(cudaMalloc, copy, bytes);
  return upload(device, *copy, original, bytes, error);
}

static size_t channel_bytes(const ktm_model *model) {
  return (size_t)model->channel_count * sizeof(ktm_channel);
}

ktm_status ktm_device_copy_channels(const ktm_device *device, ktm_error *error) {
  DEVICE_TRY(cudaSetDevice, device->number);
  return upload(device, device->channels, device->model->channel, channel_bytes(device->model),
                error);
}

/* A thread or a team for each entry. Without a plan the entries only pass through. */
static ktm_status copy_plan(const ktm_device *device, const ktm_amplitude_plan *plan,
                            ktm_launch_shape *shape, ktm_error *error) {
  shape->threads = shape->entries = KTM_WARP;
  if (!plan) return KTM_OK;
  if (plan->team > 1) {
    shape->kernel = device->kernels->accept_in_teams;
    shape->threads = plan->team;
    shape->entries = 1;
    shape->shared_bytes = (size_t)plan->shared_cells * KTM_CELL_BYTES;
  }
  shape->scratch_reals = shape->entries * plan->scratch_reals;
  return duplicate(device, (void **)&shape->plan, plan, plan->bytes, error);
}

static ktm_status copy_plans(ktm_device *device, int channel, ktm_error *error) {
  const ktm_model *model = device->model;
  ktm_launch_shape *refine = &device->shapes[KTM_REFINE_STAGE][channel];
  ktm_launch_shape *accept = &device->shapes[KTM_ACCEPT_STAGE][channel];
  *refine = (ktm_launch_shape){.kernel = device->kernels->refine,
                               .cost = fmax(ktm_refinement_cost(model, channel), passing_cost)};
  *accept = (ktm_launch_shape){.kernel = device->kernels->accept,
                               .cost = ktm_survivor_cost(model, channel)};
  KTM_TRY(copy_plan(device, model->chain_plan[channel], refine, error));
  ktm_amplitude_plan *plan;
  KTM_TRY(ktm_team_plan_alloc(model->plan[channel], &plan, error));
  const ktm_status status = copy_plan(device, plan, accept, error);
  free(plan);
  return status;
}

static ktm_status copy_model(ktm_device *device, ktm_error *error) {
  const ktm_model *model = device->model;
  KTM_TRY(duplicate(device, (void **)&device->parameters, model->parameters,
                    model->parameters->bytes, error));
  KTM_TRY(
      duplicate(device, (void **)&device->channels, model->channel, channel_bytes(model), error));
  KTM_TRY(duplicate(device, (void **)&device->tables, model->tables, model->tables->bytes, error));
  for (int c = 0; c < model->channel_count; c++)
    KTM_TRY(copy_plans(device, c, error));
  return KTM_OK;
}

static size_t free_bytes_needed(ktm_engine_size size, int processes) {
  return 2 * (size_t)processes * ktm_engine_bytes(size);
}

/* An engine with which every launch is full, and the smallest that works. */
static void engine_size_range(const ktm_device *device, ktm_engine_size *least,
                              ktm_engine_size *most) {
  *least = (ktm_engine_size){.entries = KTM_TILE, .scratch_reals = 1};
  *most = (ktm_engine_size){.entries = 2 * (size_t)KTM_FILLING_THREADS, .scratch_reals = 1};
  for (int stage = 0; stage < KTM_QUEUED_STAGES; stage++)
    for (int c = 0; c < device->model->channel_count; c++) {
      const ktm_launch_shape *shape = &device->shapes[stage][c];
      const size_t blocks = KTM_FILLING_THREADS / shape->threads + KTM_MOST_SHARES;
      least->scratch_reals = MAX(least->scratch_reals, KTM_MOST_SHARES * shape->scratch_reals);
      most->scratch_reals = MAX(most->scratch_reals, blocks * shape->scratch_reals);
    }
}

/* Processes that start together all see the same free memory, so each takes only its part. Where
 * that is short, there are fewer engines first, and then smaller launches. */
static ktm_status size_engines(ktm_device *device, ktm_device_users users, int *count,
                               ktm_error *error) {
  size_t free_bytes, total_bytes;
  DEVICE_TRY(cudaMemGetInfo, &free_bytes, &total_bytes);
  ktm_engine_size least, size;
  engine_size_range(device, &least, &size);
  const size_t needed = free_bytes_needed(least, users.processes);
  if (free_bytes < needed)
    return ktm_fail(error, KTM_FAILED,
                    "GPU %d: out of memory: %zu MB are free, and %d process(es) need %zu",
                    device->number, free_bytes >> 20, users.processes, (needed >> 20) + 1);
  const size_t full_engines = free_bytes / free_bytes_needed(size, users.processes);
  const size_t engines = MAX(full_engines, MIN(free_bytes / needed, 2));
  *count = (int)MIN(engines, MIN(2 * (size_t)users.threads, KTM_MOST_ENGINES));
  const size_t budget = free_bytes / 2 / (size_t)users.processes / (size_t)*count;
  /* Scratch that is short still gets a third. */
  const size_t kept_reals =
      MAX(MIN(size.scratch_reals, budget / 3 / sizeof(double)), least.scratch_reals);
  while (size.entries > least.entries &&
         ktm_engine_bytes((ktm_engine_size){size.entries, kept_reals}) > budget)
    size.entries /= 2;
  const size_t spare_bytes = budget - ktm_engine_bytes((ktm_engine_size){size.entries, 0});
  size.scratch_reals = MIN(size.scratch_reals, spare_bytes / sizeof(double));
  device->engine_size = size;
  return KTM_OK;
}

static ktm_status set_paces(ktm_device *device, ktm_error *error) {
  int has_watchdog;
  DEVICE_TRY(cudaDeviceGetAttribute, &has_watchdog, cudaDevAttrKernelExecTimeout, device->number);
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++) {
    for (int single = 0; single < 2; single++)
      ktm_pace_init(&device->screen_pace[partons][single], has_watchdog);
    for (int stage = 0; stage < KTM_QUEUED_STAGES; stage++)
      ktm_pace_init(&device->stage_pace[partons][stage], has_watchdog);
  }
  return KTM_OK;
}

static void *serve(void *argument) {
  ktm_engine *engine = argument;
  for (ktm_submission *taken; (taken = ktm_line_take(&engine->device->line));)
    ktm_run_round(engine, taken);
  return NULL;
}

static ktm_status add_engine(ktm_device *device, ktm_error *error) {
  return ktm_engine_open(&device->engines[device->engine_count++], device, error);
}

ktm_status ktm_device_open(ktm_device *device, int number, ktm_device_users users,
                           const ktm_model *model, ktm_error *error) {
  device->number = number;
  device->model = model;
  /* Half of what is in flight, so that the other half can be showered meanwhile. */
  ktm_line_init(&device->line, users.threads);
  KTM_TRY(ktm_cuda_find_kernels(model->process->name, &device->kernels, error));
  KTM_TRY(ktm_cuda_start_device(number, &device->info, error));
  KTM_TRY(set_paces(device, error));
  KTM_TRY(add_engine(device, error));
  KTM_TRY(copy_model(device, error));
  int engines;
  KTM_TRY(size_engines(device, users, &engines, error));
  while (device->engine_count < engines)
    KTM_TRY(add_engine(device, error));
  for (ktm_engine *engine = device->engines; engine < device->engines + engines; engine++) {
    KTM_TRY(ktm_engine_allocate(engine, error));
    engine->is_running = pthread_create(&engine->thread, NULL, serve, engine) == 0;
    if (!engine->is_running)
      return ktm_fail(error, KTM_FAILED, "GPU %d: cannot start a thread to feed it", number);
  }
  return KTM_OK;
}

/* Errors are ignored: after a fault on the device every call fails, and nothing can be done. */
void ktm_device_close(ktm_device *device) {
  if (!device->model) return;
  ktm_line_close(&device->line);
  if (device->engine_count > 0) {
    cudaSetDevice(device->number);
    for (int e = 0; e < device->engine_count; e++)
      ktm_engine_close(&device->engines[e]);
    cudaFree(device->parameters);
    cudaFree(device->channels);
    cudaFree(device->tables);
    for (int stage = 0; stage < KTM_QUEUED_STAGES; stage++)
      for (int c = 0; c < device->model->channel_count; c++)
        cudaFree(device->shapes[stage][c].plan);
  }
  ktm_line_destroy(&device->line);
}
