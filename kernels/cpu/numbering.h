#ifndef KTM_KERNELS_CPU_NUMBERING_H
#define KTM_KERNELS_CPU_NUMBERING_H

#include "kernels/math/lanes.h"

/* Consecutive candidates, one to a lane. */
KTM_KERNEL ktm_word numbers_from(uint32_t first) {
  ktm_word number = lane_word(0);
  for (int lane = 0; lane < KTM_LANES; lane++)
    KTM_LANE(number, lane) = (uint32_t)lane;
  return number + first;
}

#endif
