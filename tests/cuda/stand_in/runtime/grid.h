/* CUDA's built-in variables and barriers, for entry points that are compiled as C. */
#ifndef KTM_TESTS_CUDA_GRID_H
#define KTM_TESTS_CUDA_GRID_H

#include "stand_in.h"

extern dim3 gridDim, blockDim, blockIdx, threadIdx;

void wait_at_barrier(barrier_site site, bool whole_block);

// NOLINTBEGIN(bugprone-reserved-identifier)
#define __shared__
#define __align__(bytes) _Alignas(bytes)
#define __syncthreads() wait_at_barrier((barrier_site){__FILE__, __LINE__}, true)
#define __syncwarp() wait_at_barrier((barrier_site){__FILE__, __LINE__}, false)
// NOLINTEND(bugprone-reserved-identifier)

#endif
