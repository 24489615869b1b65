#define KTM_SINGLE 1
#include "kernels/cpu/stage_loop.h"

uint32_t KTM_FOR_THIS_ISA(ktm_stage_single)(ktm_kernel_model model, ktm_stream stream,
                                            ktm_stage stage, uint32_t count) {
  return stage_loop(model, stream, stage, count);
}
