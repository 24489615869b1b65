#ifndef KTM_HOST_HADRONS_KALLEN_H
#define KTM_HOST_HADRONS_KALLEN_H

#include "kernels/math/lanes.h"

/* Of the squared masses of a system and of its two parts: their squared momentum in its frame,
 * times 4 `whole` (Review of Particle Physics, "Kinematics"). */
KTM_KERNEL ktm_real kallen_function(ktm_real whole, ktm_real first, ktm_real second) {
  return square(whole - first - second) - 4 * first * second;
}

#endif
