/* Finding devices, and putting the CUDA runtime's errors into words. */
#ifndef KTM_HOST_BACKEND_CUDA_RUNTIME_H
#define KTM_HOST_BACKEND_CUDA_RUNTIME_H

#include "host/base/error.h"
#include "kernels/cuda/pass.h"
#include "ktmerge/machine.h"

#include <cuda_runtime_api.h>

void ktm_record_cuda_error(cudaError_t code, int device, const char *call, ktm_error *error);

/* Calls a function of the runtime, and returns from the caller if it fails. */
#define KTM_CUDA_TRY(device, error, function, ...)                                                 \
  do {                                                                                             \
    const cudaError_t code = function(__VA_ARGS__);                                                \
    if (code != cudaSuccess) {                                                                     \
      ktm_record_cuda_error(code, device, #function, error);                                       \
      return KTM_FAILED;                                                                           \
    }                                                                                              \
  } while (0)

/* The entry points of one process. */
typedef struct {
  const char *process;
  void (*screen[2])(ktm_pass); /* by ktm_job.single */
  void (*refine)(ktm_pass);
  void (*accept)(ktm_pass);
  void (*accept_in_teams)(ktm_pass);
} ktm_cuda_kernels;

/* Fails for a process that has none. */
ktm_status ktm_cuda_find_kernels(const char *process, const ktm_cuda_kernels **kernels,
                                 ktm_error *error);

/* At least one, or a failure that says why there is none. */
ktm_status ktm_cuda_count_devices(int *count, ktm_error *error);

/* Makes the device current and loads every kernel on it. */
ktm_status ktm_cuda_start_device(int device, ktm_device_info *info, ktm_error *error);

#endif
