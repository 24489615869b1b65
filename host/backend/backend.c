#include "host/backend/backend.h"

#include "host/backend/devices.h"
#include "host/base/error.h"

ktm_status ktm_backend_open(const ktm_sampling_settings *settings, const ktm_model *model,
                            const ktm_monitor *monitor, ktm_backend **backend, ktm_error *error) {
  ktm_device_list list;
  KTM_TRY(ktm_parse_devices(settings->devices, &list, error));
  if (settings->backend != KTM_BACKEND_CUDA) return ktm_cpu_backend_open(model, backend, error);
  ktm_backend *devices;
  ktm_error cause;
  if (ktm_open_devices(settings, model, monitor, &devices, &cause) != KTM_OK)
    return ktm_fail(error, KTM_FAILED, "cannot use CUDA: %s", cause.message);
  const ktm_status status = ktm_check_run_devices(settings, devices, model, 0, error);
  if (status != KTM_OK) {
    ktm_backend_free(devices);
    return status;
  }
  ktm_note_idle_devices(settings, monitor);
  *backend = devices;
  return KTM_OK;
}

void ktm_backend_free(ktm_backend *backend) {
  if (backend) backend->methods->free(backend);
}
