/* What a thread works on. */
#ifndef KTM_KERNELS_CUDA_SLOTS_H
#define KTM_KERNELS_CUDA_SLOTS_H

#include "kernels/cuda/pass.h"
#include "kernels/math/lanes.h"

#ifdef __CUDACC__
#define KTM_APART static __device__ __noinline__
#else
#define KTM_APART static __attribute__((noinline))
#endif

KTM_KERNEL uint32_t thread_number(void) {
  return blockIdx.x * blockDim.x + threadIdx.x;
}

KTM_KERNEL uint32_t thread_count(void) {
  return gridDim.x * blockDim.x;
}

/* The last job that starts at or before the slot's tile, which skips jobs without candidates. */
KTM_KERNEL const ktm_tiled_job *job_of_slot(const ktm_pass *pass, uint32_t slot) {
  const uint64_t tile = pass->first_tile + slot / KTM_TILE;
  uint32_t low = 0, high = pass->job_count;
  while (high - low > 1) {
    const uint32_t middle = (low + high) / 2;
    if (pass->jobs[middle].first_tile <= tile)
      low = middle;
    else
      high = middle;
  }
  return &pass->jobs[low];
}

KTM_KERNEL const ktm_job *job_of_entry(const ktm_pass *pass, uint32_t entry) {
  return &pass->jobs[pass->queue.jobs[entry]].job;
}

/* A copy, since an index that is not constant would move the whole argument to local memory. */
KTM_KERNEL ktm_share share_of_block(const ktm_pass *pass) {
  ktm_share share = pass->shares[0];
  for (uint32_t s = 1; s < KTM_MOST_SHARES; s++)
    if (s < pass->share_count && blockIdx.x >= pass->shares[s].first_block) share = pass->shares[s];
  return share;
}

KTM_KERNEL double *scratch_of_block(const ktm_share *share) {
  return share->scratch + (blockIdx.x - share->first_block) * share->scratch_reals;
}

#endif
