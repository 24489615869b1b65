#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_RESULT_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_RESULT_H

#include "kernels/math/lanes.h"

typedef struct {
  /* Averaged over the beams and summed over colours and helicities, at alpha_s = 1, with no factor
   * for identical particles. */
  ktm_real squared;
  /* Adds up to 1 over all ways to put these partons in chain order: the large-Nc probability of
   * this chain's colour flow, shared out among the chains that have that flow. */
  ktm_real chain_share;
} ktm_amplitude_result;

#endif
