#define KTM_SINGLE 1
#include "kernels/cpu/screen_loop.h"

uint32_t KTM_FOR_THIS_ISA(ktm_screen_single)(ktm_kernel_model model, const ktm_job *job,
                                             uint32_t first, uint32_t count,
                                             ktm_survivor *survivors, ktm_job_sums *sums) {
  return screen_loop(model, job, first, count, survivors, sums);
}
