#define KTM_SINGLE 1
#include "kernels/cuda/screen.h"

KTM_ENTRY void KTM_BLOCKS_OF(KTM_TILE) ktm_cuda_screen_single(ktm_pass pass) {
  screen_slot(&pass, thread_number());
}
