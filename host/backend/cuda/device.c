#include "host/backend/cuda/device.h"

#include <sys/param.h>

enum { MOST_PASS_TILES = 4096, WARPS_PER_MULTIPROCESSOR = 65536 / KTM_MOST_REGISTERS / KTM_WARP };
static const size_t tile_bytes =
    sizeof(ktm_job_sums) + KTM_TILE * (sizeof(uint8_t) + sizeof(ktm_survivor) + sizeof(double) +
                                       sizeof(ktm_hard_event) + sizeof(uint32_t));

#define DEVICE_TRY(...) KTM_CUDA_TRY(device->number, error, __VA_ARGS__)

/* A plain cudaMemcpy may return before the data have arrived, and the engines' streams would not
 * wait for it. */
static ktm_status upload(const ktm_device *device, void *to, const void *from, size_t bytes,
                         ktm_error *error) {
  DEVICE_TRY(cudaMemcpyAsync, to, from, bytes, cudaMemcpyHostToDevice, device->copy_stream);
  DEVICE_TRY(cudaStreamSynchronize, device->copy_stream);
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

static ktm_status copy_model(ktm_device *device, ktm_error *error) {
  const ktm_model *model = device->model;
  KTM_TRY(duplicate(device, (void **)&device->parameters, model->parameters,
                    model->parameters->bytes, error));
  KTM_TRY(
      duplicate(device, (void **)&device->channels, model->channel, channel_bytes(model), error));
  KTM_TRY(duplicate(device, (void **)&device->tables, model->tables, model->tables->bytes, error));
  for (int c = 0; c < model->channel_count; c++)
    KTM_TRY(duplicate(device, (void **)&device->plans[c], model->plan[c], model->plan[c]->bytes,
                      error));
  return KTM_OK;
}

/* Slots and scratch get a quarter of the free memory each. Any two engines can fill the device. */
static ktm_status size_engines(ktm_device *device, int threads, ktm_error *error) {
  const size_t warp_reals = KTM_WARP * ktm_model_scratch_reals(device->model);
  const size_t least = MAX(tile_bytes, warp_reals * sizeof(double));
  const size_t quarter = device->info.free_bytes / 4;
  if (quarter < 2 * least)
    return ktm_fail(error, KTM_FAILED, "GPU %d: out of memory: %zu MB are free, and %zu are needed",
                    device->number, (size_t)device->info.free_bytes >> 20, (8 * least >> 20) + 1);
  const size_t engines = MIN(MIN(2 * (size_t)threads, KTM_MOST_ENGINES), quarter / least);
  const size_t share = quarter / engines;
  const size_t useful_warps = (size_t)device->info.multiprocessors * WARPS_PER_MULTIPROCESSOR / 2;
  device->pass_tiles = MIN(share / tile_bytes, MOST_PASS_TILES);
  device->scratch_reals = MIN(share / sizeof(double), useful_warps * warp_reals);
  for (; (size_t)device->engine_count < engines; device->engine_count++)
    pthread_mutex_init(&device->engines[device->engine_count].lock, NULL);
  return KTM_OK;
}

#define ALLOCATE(array, count) DEVICE_TRY(cudaMalloc, (void **)&(array), (count) * sizeof *(array))

static ktm_status open_engine(const ktm_device *device, ktm_engine *engine, ktm_error *error) {
  const size_t slots = device->pass_tiles * KTM_TILE;
  DEVICE_TRY(cudaStreamCreateWithFlags, &engine->stream, cudaStreamNonBlocking);
  ALLOCATE(engine->memory.marks, slots);
  ALLOCATE(engine->memory.survivors, slots);
  ALLOCATE(engine->memory.weights, slots);
  ALLOCATE(engine->memory.events, slots);
  ALLOCATE(engine->memory.tile_sums, device->pass_tiles);
  ALLOCATE(engine->memory.list, slots);
  ALLOCATE(engine->memory.list_size, 1);
  ALLOCATE(engine->memory.scratch, device->scratch_reals);
  return KTM_OK;
}

ktm_status ktm_device_open(ktm_device *device, int number, int threads, const ktm_model *model,
                           ktm_error *error) {
  device->number = number;
  device->model = model;
  KTM_TRY(ktm_cuda_find_kernels(model->process->name, &device->kernels, error));
  KTM_TRY(ktm_cuda_start_device(number, &device->info, error));
  KTM_TRY(size_engines(device, threads, error));
  DEVICE_TRY(cudaStreamCreateWithFlags, &device->copy_stream, cudaStreamNonBlocking);
  KTM_TRY(copy_model(device, error));
  for (int e = 0; e < device->engine_count; e++)
    KTM_TRY(open_engine(device, &device->engines[e], error));
  return KTM_OK;
}

static void close_stream(cudaStream_t stream) {
  if (!stream) return;
  cudaStreamSynchronize(stream);
  cudaStreamDestroy(stream);
}

static void close_engine(ktm_engine *engine) {
  close_stream(engine->stream);
  const ktm_pass_memory *memory = &engine->memory;
  void *const arrays[] = {memory->marks,     memory->survivors, memory->weights,   memory->events,
                          memory->tile_sums, memory->list,      memory->list_size, memory->scratch};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    cudaFree(arrays[i]);
  pthread_mutex_destroy(&engine->lock);
}

/* Errors are ignored: after a fault on the device every call fails, and nothing can be done. */
void ktm_device_close(ktm_device *device) {
  if (device->engine_count == 0) return;
  cudaSetDevice(device->number);
  close_stream(device->copy_stream);
  for (int e = 0; e < device->engine_count; e++)
    close_engine(&device->engines[e]);
  cudaFree(device->parameters);
  cudaFree(device->channels);
  cudaFree(device->tables);
  for (int c = 0; c < device->model->channel_count; c++)
    cudaFree(device->plans[c]);
}
