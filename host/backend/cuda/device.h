/* One GPU: its copy of the model, and the engines that all of its queues share. */
#ifndef KTM_HOST_BACKEND_CUDA_DEVICE_H
#define KTM_HOST_BACKEND_CUDA_DEVICE_H

#include "host/backend/cuda/runtime.h"
#include "host/process/model.h"
#include "kernels/cuda/pass.h"

#include <pthread.h>
#include <stdatomic.h>

/* With the copy stream, the 8 hardware queues that a device offers by default. */
enum { KTM_MOST_ENGINES = 7 };

/* A stream with the memory that passes work in. The order of the stream keeps them apart. */
typedef struct {
  pthread_mutex_t lock; /* held while a submission goes into the stream */
  cudaStream_t stream;
  ktm_pass_memory memory;
} ktm_engine;

typedef struct {
  int number;
  ktm_device_info info;
  const ktm_model *model;
  const ktm_cuda_kernels *kernels;
  /* In device memory. */
  ktm_process_parameters *parameters;
  ktm_channel *channels;
  ktm_weight_tables *tables;
  ktm_amplitude_plan *plans[KTM_MAX_CHANNELS];

  cudaStream_t copy_stream;
  size_t pass_tiles, scratch_reals; /* that each engine has room for */
  int engine_count;
  atomic_uint submissions;
  ktm_engine engines[KTM_MOST_ENGINES];
} ktm_device;

/* Takes at most half of the free memory. The device starts zeroed; close it after a failure too. */
ktm_status ktm_device_open(ktm_device *device, int number, int threads, const ktm_model *model,
                           ktm_error *error);
void ktm_device_close(ktm_device *device);

ktm_status ktm_device_copy_channels(const ktm_device *device, ktm_error *error);

#endif
