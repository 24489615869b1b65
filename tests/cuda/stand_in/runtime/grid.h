/* CUDA's built-in variables, for entry points that are compiled as C. */
#ifndef KTM_TESTS_CUDA_GRID_H
#define KTM_TESTS_CUDA_GRID_H

#include <cuda_runtime_api.h>

extern dim3 gridDim, blockDim, blockIdx, threadIdx;

#endif
