/* A stand-in for the CUDA runtime, which runs the real entry points on the host.
 *
 * It is as awkward as the rules allow. The host cannot touch device memory, which starts as NaN,
 * and cannot be downloaded until it has been written. Work waits until the host waits for it.
 * Blocks, warps and threads run in a shuffled order, and shared memory starts as NaN too. A call or
 * a barrier that breaks a rule aborts the test. */
#ifndef KTM_TESTS_CUDA_STAND_IN_H
#define KTM_TESTS_CUDA_STAND_IN_H

#include "kernels/cuda/pass.h"

#include <cuda_runtime_api.h>
#include <stdbool.h>

enum { STAND_IN_DEVICES = 2, STAND_IN_SHARED_BYTES = 48 << 10 };

typedef struct {
  const char *file;
  int line;
} barrier_site;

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
  bool watches_scratch;         /* slow */
  barrier_site skipped_barrier; /* as if the source lacked it; the end of the file's name will do */
  /* Sees each launch, and returns the seconds that it is to take on the device's clock. */
  double (*before_kernel)(stand_in_kernel *kernel, dim3 grid, dim3 block, const ktm_pass *pass);
  /* May do the work of a launch more quickly, and then returns true. */
  bool (*instead_of_kernel)(stand_in_kernel *kernel, const ktm_pass *pass);
  void (*after_kernel)(stand_in_kernel *kernel, const ktm_pass *pass, int device);

  /* What has happened. */
  long calls, allocations, launches[STAND_IN_DEVICES];
  long barriers; /* that whole blocks have passed */
  long held;     /* allocations, streams and events */
  size_t most_device_bytes, most_pinned_bytes, downloaded_bytes;
  const char *failed_call; /* its name */
} stand_in_state;

extern stand_in_state stand_in;

/* Runs a test's own kernel at once, and on the host's memory. */
void stand_in_run(void (*body)(void), unsigned blocks, unsigned threads, size_t shared_bytes);

#endif
