#include "host/backend/cuda/runtime.h"

#include "host/backend/cuda/cuda.h"

#include <stdio.h>
#include <string.h>

static const ktm_cuda_kernels by_process[] = {
    {"ee",
     {ktm_cuda_ee_screen_double, ktm_cuda_ee_screen_single},
     ktm_cuda_ee_refine,
     ktm_cuda_ee_accept,
     ktm_cuda_ee_accept_in_teams}};
static const ktm_cuda_kernels *const by_process_end =
    by_process + sizeof by_process / sizeof *by_process;

ktm_status ktm_cuda_find_kernels(const char *process, const ktm_cuda_kernels **kernels,
                                 ktm_error *error) {
  for (*kernels = by_process; *kernels < by_process_end; ++*kernels)
    if (strcmp((*kernels)->process, process) == 0) return KTM_OK;
  return ktm_fail(error, KTM_FAILED, "the process %s has no GPU kernels", process);
}

void ktm_record_cuda_error(cudaError_t code, int device, const char *call, ktm_error *error) {
  if (code == cudaErrorNoKernelImageForDevice || code == cudaErrorInvalidDeviceFunction)
    ktm_record_error(error, KTM_FAILED,
                     "GPU %d: no code for this architecture: the build has " KTM_CUDA_CODE, device);
  else if (code == cudaErrorUnsupportedPtxVersion)
    ktm_record_error(error, KTM_FAILED,
                     "GPU %d: the driver is too old to compile this build's PTX for it", device);
  else
    ktm_record_error(error, KTM_FAILED, "GPU %d: %s (error %d in %s)", device,
                     cudaGetErrorString(code), (int)code, call);
}

static int driver_version(void) {
  int version = 0;
  return cudaDriverGetVersion(&version) == cudaSuccess ? version : 0;
}

ktm_status ktm_cuda_count_devices(int *count, ktm_error *error) {
  const cudaError_t code = cudaGetDeviceCount(count);
  if (code == cudaSuccess && *count > 0) return KTM_OK;
  if (code == cudaSuccess || code == cudaErrorNoDevice)
    return ktm_fail(error, KTM_FAILED,
                    "no device: there is no NVIDIA GPU, or CUDA_VISIBLE_DEVICES hides it");
  if (code != cudaErrorInsufficientDriver && code != cudaErrorStubLibrary)
    return ktm_fail(error, KTM_FAILED, "the driver does not start: %s (error %d)",
                    cudaGetErrorString(code), (int)code);
  /* The runtime calls a missing driver insufficient too. */
  const int driver = code == cudaErrorStubLibrary ? 0 : driver_version();
  if (driver == 0) return ktm_fail(error, KTM_FAILED, "no driver for NVIDIA GPUs is installed");
  return ktm_fail(error, KTM_FAILED,
                  "the driver is too old: it offers CUDA %d.%d, and this build needs %d",
                  driver / 1000, driver % 1000 / 10, CUDART_VERSION / 1000);
}

/* Left alone, the driver loads a kernel and grows the threads' stacks at a first launch. Doing both
 * now shows a lack of code or memory while `auto` can still choose the CPU. */
static ktm_status load_kernel(int device, void (*kernel)(ktm_pass), size_t *stack_bytes,
                              ktm_error *error) {
  struct cudaFuncAttributes attributes;
  KTM_CUDA_TRY(device, error, cudaFuncGetAttributes, &attributes, (const void *)kernel);
  if (attributes.localSizeBytes <= *stack_bytes) return KTM_OK;
  *stack_bytes = attributes.localSizeBytes;
  KTM_CUDA_TRY(device, error, cudaDeviceSetLimit, cudaLimitStackSize, *stack_bytes);
  return KTM_OK;
}

static ktm_status load_kernels(int device, ktm_error *error) {
  static void (*const common[])(ktm_pass) = {ktm_cuda_count_tiles, ktm_cuda_list_slots,
                                             ktm_cuda_gather};
  size_t stack_bytes;
  KTM_CUDA_TRY(device, error, cudaDeviceGetLimit, &stack_bytes, cudaLimitStackSize);
  for (const ktm_cuda_kernels *own = by_process; own < by_process_end; own++) {
    KTM_TRY(load_kernel(device, own->screen[0], &stack_bytes, error));
    KTM_TRY(load_kernel(device, own->screen[1], &stack_bytes, error));
    KTM_TRY(load_kernel(device, own->refine, &stack_bytes, error));
    KTM_TRY(load_kernel(device, own->accept, &stack_bytes, error));
    KTM_TRY(load_kernel(device, own->accept_in_teams, &stack_bytes, error));
  }
  for (size_t k = 0; k < sizeof common / sizeof *common; k++)
    KTM_TRY(load_kernel(device, common[k], &stack_bytes, error));
  return KTM_OK;
}

ktm_status ktm_cuda_start_device(int device, ktm_device_info *info, ktm_error *error) {
  struct cudaDeviceProp properties;
  KTM_CUDA_TRY(device, error, cudaGetDeviceProperties, &properties, device);
  snprintf(info->name, sizeof info->name, "%s", properties.name);
  info->architecture = 10 * properties.major + properties.minor;
  info->multiprocessors = properties.multiProcessorCount;
  info->memory_bytes = properties.totalGlobalMem;
  KTM_CUDA_TRY(device, error, cudaSetDevice, device);
  KTM_TRY(load_kernels(device, error));
  size_t free_bytes, total_bytes;
  KTM_CUDA_TRY(device, error, cudaMemGetInfo, &free_bytes, &total_bytes);
  info->free_bytes = free_bytes;
  return KTM_OK;
}

static void copy_problem(const ktm_error *error, char problem[KTM_DESCRIPTION_BYTES]) {
  snprintf(problem, KTM_DESCRIPTION_BYTES, "%.*s", KTM_DESCRIPTION_BYTES - 1, error->message);
}

const char *ktm_cuda_absence(void) {
  return NULL;
}

void ktm_cuda_describe(ktm_machine *machine) {
  machine->cuda_code = KTM_CUDA_CODE;
  machine->cuda_runtime = CUDART_VERSION;
  machine->cuda_driver = driver_version();
  ktm_error error;
  int count;
  if (ktm_cuda_count_devices(&count, &error) != KTM_OK) {
    copy_problem(&error, machine->cuda_problem);
    return;
  }
  machine->device_count = count < KTM_MAX_DEVICES ? count : KTM_MAX_DEVICES;
  for (int device = 0; device < machine->device_count; device++)
    if (ktm_cuda_start_device(device, &machine->devices[device], &error) != KTM_OK)
      copy_problem(&error, machine->devices[device].problem);
}
