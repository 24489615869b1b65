#include "host/backend/backend.h"

#include "host/base/error.h"

ktm_status ktm_backend_open(const ktm_sampling_settings *settings, const ktm_model *model,
                            const ktm_monitor *monitor, ktm_backend **backend, ktm_error *error) {
  if (settings->backend == KTM_BACKEND_CUDA)
    return ktm_fail(error, KTM_FAILED, "cannot use CUDA: this build has no CUDA back end");
  if (settings->backend == KTM_BACKEND_AUTO)
    ktm_note(monitor, "using the CPU (%s): this build has no CUDA back end",
             ktm_isa_name(model->isa));
  return ktm_cpu_backend_open(model, backend, error);
}

void ktm_backend_free(ktm_backend *backend) {
  if (backend) backend->methods->free(backend);
}
