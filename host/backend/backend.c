#include "host/backend/backend.h"

#include "host/backend/devices.h"
#include "host/base/error.h"

static const double check_seconds = 2e-3;

ktm_status ktm_backend_open(const ktm_sampling_settings *settings, const ktm_model *model,
                            const ktm_monitor *monitor, ktm_backend **backend, ktm_error *error) {
  ktm_device_list devices;
  KTM_TRY(ktm_parse_devices(settings->devices, &devices, error));
  if (settings->backend == KTM_BACKEND_CPU) return ktm_cpu_backend_open(model, backend, error);
  ktm_check check = {.single = settings->precision == KTM_PRECISION_MIXED,
                     .seconds = check_seconds};
  ktm_error cause;
  const ktm_device_users users = {settings->threads, 1 + settings->other_local_ranks};
  if (ktm_cuda_backend_open(&devices, users, model, &check.backend, &cause) != KTM_OK) {
    if (settings->backend == KTM_BACKEND_CUDA)
      return ktm_fail(error, KTM_FAILED, "cannot use CUDA: %s", cause.message);
    ktm_note(monitor, "using the CPU (%s): %s", ktm_isa_name(model->isa), cause.message);
    return ktm_cpu_backend_open(model, backend, error);
  }
  if (monitor) check.backend->monitor = *monitor;
  /* A device that answers wrongly stops even `auto`: the user must hear of it. */
  const ktm_status status = ktm_check_devices(check, &devices, model, error);
  if (status != KTM_OK) {
    ktm_backend_free(check.backend);
    return status;
  }
  if (settings->backend == KTM_BACKEND_AUTO)
    ktm_note(monitor, "using CUDA on GPU %s, checked against the CPU",
             settings->devices[0] ? settings->devices : "0");
  if (settings->threads < devices.count)
    ktm_note(monitor, "each thread feeds one GPU, so %d thread(s) leave some of the %d idle",
             settings->threads, devices.count);
  *backend = check.backend;
  return KTM_OK;
}

void ktm_backend_free(ktm_backend *backend) {
  if (backend) backend->methods->free(backend);
}
