/* Takes the place of this folder in a build without CUDA. */
#include "host/backend/cuda/cuda.h"
#include "host/base/error.h"

static const char cause[] = "this build has no CUDA back end";

ktm_status ktm_cuda_backend_open(const ktm_device_list *devices, ktm_device_users users,
                                 const ktm_model *model, ktm_backend **backend, ktm_error *error) {
  (void)devices, (void)users, (void)model, (void)backend;
  return ktm_fail(error, KTM_FAILED, "%s", cause);
}

const char *ktm_cuda_absence(void) {
  return cause;
}

void ktm_cuda_describe(ktm_machine *machine) {
  machine->cuda_code = "";
  memcpy(machine->cuda_problem, cause, sizeof cause);
}
