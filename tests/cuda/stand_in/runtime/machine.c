/* Devices, and the failing of calls. */
#include "internal.h"

#include <pthread.h>

enum { DEFAULT_STACK = 1024 };

stand_in_state stand_in = {.driver_version = CUDART_VERSION, .memory_bytes = 40 << 20};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
/* A real thread starts on device 0, which would hide a missing cudaSetDevice. */
static _Thread_local int current = -1;

cudaError_t begin_call(const char *name) {
  pthread_mutex_lock(&lock);
  if (++stand_in.calls == stand_in.failing_call) stand_in.failed_call = name;
  if (!stand_in.failing_call || stand_in.calls < stand_in.failing_call) return cudaSuccess;
  if (stand_in.sticky) return cudaErrorIllegalAddress;
  return stand_in.calls == stand_in.failing_call ? cudaErrorDevicesUnavailable : cudaSuccess;
}

cudaError_t end_call(cudaError_t code) {
  pthread_mutex_unlock(&lock);
  return code;
}

int current_device(void) {
  REQUIRE(current >= 0);
  return current;
}

const char *cudaGetErrorString(cudaError_t code) {
  return code == cudaErrorMemoryAllocation ? "out of memory" : "a staged fault";
}

cudaError_t cudaDriverGetVersion(int *version) {
  const cudaError_t code = begin_call(__func__);
  if (!code) *version = stand_in.driver_version;
  return end_call(code);
}

cudaError_t cudaGetDeviceCount(int *count) {
  cudaError_t code = begin_call(__func__);
  if (!code) code = stand_in.count_error;
  if (!code) *count = STAND_IN_DEVICES;
  return end_call(code);
}

cudaError_t cudaGetDeviceProperties(struct cudaDeviceProp *properties, int device) {
  const cudaError_t code = begin_call(__func__);
  REQUIRE(device >= 0 && device < STAND_IN_DEVICES);
  if (!code) *properties = (struct cudaDeviceProp){"Stand-in", stand_in.memory_bytes, 8, 0, 1};
  return end_call(code);
}

cudaError_t cudaDeviceGetAttribute(int *value, enum cudaDeviceAttr attribute, int device) {
  const cudaError_t code = begin_call(__func__);
  REQUIRE(attribute == cudaDevAttrKernelExecTimeout && device >= 0 && device < STAND_IN_DEVICES);
  if (!code) *value = stand_in.has_watchdog;
  return end_call(code);
}

cudaError_t cudaSetDevice(int device) {
  const cudaError_t code = begin_call(__func__);
  REQUIRE(device >= 0 && device < STAND_IN_DEVICES);
  if (!code) current = device;
  return end_call(code);
}

cudaError_t cudaDeviceGetLimit(size_t *value, enum cudaLimit limit) {
  const cudaError_t code = begin_call(__func__);
  REQUIRE(limit == cudaLimitStackSize && current_device() >= 0);
  if (!code) *value = DEFAULT_STACK;
  return end_call(code);
}

/* The context is shared with the rest of the process, so its limit may only grow. */
cudaError_t cudaDeviceSetLimit(enum cudaLimit limit, size_t value) {
  REQUIRE(limit == cudaLimitStackSize && value > DEFAULT_STACK);
  return end_call(begin_call(__func__));
}

cudaError_t cudaFuncGetAttributes(struct cudaFuncAttributes *attributes, const void *kernel) {
  cudaError_t code = begin_call(__func__);
  REQUIRE(kernel && current_device() >= 0);
  if (!code) code = stand_in.load_error;
  if (!code) attributes->localSizeBytes = kernel == (const void *)ktm_cuda_ee_accept ? 2048 : 0;
  return end_call(code);
}
