/* One GPU: its copy of the model, its engines, and the submissions that wait for them. */
#ifndef KTM_HOST_BACKEND_CUDA_DEVICE_H
#define KTM_HOST_BACKEND_CUDA_DEVICE_H

#include "host/backend/cuda/cuda.h"
#include "host/backend/cuda/engine.h"
#include "host/backend/cuda/pace.h"
#include "host/backend/cuda/waiting_line.h"
#include "host/process/model.h"

/* While one engine waits for its host thread, the others keep the device busy. */
enum { KTM_MOST_ENGINES = 4 };
/* A launch of so many threads fills the largest devices about twice. */
enum { KTM_FILLING_THREADS = 1 << 17 };

/* How one channel's entries of a queue are launched. */
typedef struct {
  void (*kernel)(ktm_pass pass);
  ktm_amplitude_plan *plan;           /* in device memory */
  uint32_t threads, entries;          /* of a block, and those that keep it busy */
  size_t shared_bytes, scratch_reals; /* of a block */
  double cost;                        /* of an entry, as the model counts it */
} ktm_launch_shape;

struct ktm_device {
  int number;
  ktm_device_info info;
  const ktm_model *model;
  const ktm_cuda_kernels *kernels;
  /* In device memory. */
  ktm_process_parameters *parameters;
  ktm_channel *channels;
  ktm_weight_tables *tables;
  ktm_launch_shape shapes[KTM_QUEUED_STAGES][KTM_MAX_CHANNELS];

  /* By the number of partons, and for a screen then by ktm_job.single. */
  ktm_pace screen_pace[KTM_MAX_PARTONS + 1][2], stage_pace[KTM_MAX_PARTONS + 1][KTM_QUEUED_STAGES];
  ktm_waiting_line line;
  ktm_engine_size engine_size;
  int engine_count;
  ktm_engine engines[KTM_MOST_ENGINES];
};

/* All processes together take at most half of the free memory. The device starts zeroed; close it
 * after a failure too. */
ktm_status ktm_device_open(ktm_device *device, int number, ktm_device_users users,
                           const ktm_model *model, ktm_error *error);
void ktm_device_close(ktm_device *device);

/* No submission is running. */
ktm_status ktm_device_copy_channels(const ktm_device *device, ktm_error *error);

static inline ktm_kernel_model ktm_device_channel(const ktm_device *device, int channel) {
  return (ktm_kernel_model){device->parameters, device->channels + channel, device->tables};
}

#endif
