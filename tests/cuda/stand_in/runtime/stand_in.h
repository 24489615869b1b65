/* A stand-in for the CUDA runtime, which runs the real entry points on the host.
 *
 * It is as awkward as the rules allow. The host cannot touch device memory, which starts as NaN,
 * and cannot be downloaded until it has been written. Work waits until the host waits for it.
 * Blocks, and the threads in them, run in a shuffled order. A call that breaks a rule aborts the
 * test. */
#ifndef KTM_TESTS_CUDA_STAND_IN_H
#define KTM_TESTS_CUDA_STAND_IN_H

#include "kernels/cuda/pass.h"

#include <cuda_runtime_api.h>
#include <stdbool.h>

enum { STAND_IN_DEVICES = 2 };

typedef void stand_in_kernel(ktm_pass pass);

typedef struct {
  /* The machine. */
  int driver_version;
  size_t memory_bytes;
  bool has_watchdog;
  bool hides_others; /* cudaMemGetInfo answers as it would to processes that all ask at once */
  cudaError_t count_error, load_error; /* of cudaGetDeviceCount and cudaFuncGetAttributes */
  /* This call fails, counted from 1. If the fault is sticky, so do all after it. */
  long failing_call;
  bool sticky;
  bool watches_scratch; /* slow */
  /* Sees each launch, and returns the seconds that it is to take on the device's clock. */
  double (*before_kernel)(stand_in_kernel *kernel, dim3 grid, dim3 block, const ktm_pass *pass);
  void (*after_kernel)(stand_in_kernel *kernel, const ktm_pass *pass, int device);

  /* What has happened. */
  long calls, allocations, launches[STAND_IN_DEVICES];
  long held; /* allocations, streams and events */
  size_t most_pinned_bytes, downloaded_bytes;
  const char *failed_call; /* its name */
} stand_in_state;

extern stand_in_state stand_in;

#endif
