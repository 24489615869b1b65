/* Takes submissions through the kernels, one multiplicity after another. */
#ifndef KTM_HOST_BACKEND_CUDA_ROUND_H
#define KTM_HOST_BACKEND_CUDA_ROUND_H

#include "host/backend/cuda/device.h"

/* On the engine's thread. It hands each submission of the list back to the device's line. */
void ktm_run_round(ktm_engine *engine, ktm_submission *submissions);

#endif
