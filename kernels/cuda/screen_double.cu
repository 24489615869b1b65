#include "kernels/cuda/screen.h"

KTM_ENTRY void KTM_BLOCKS_OF(KTM_TILE) ktm_cuda_screen_double(ktm_pass pass) {
  screen_slot(&pass, thread_number());
}
