/* The stand-in's own warps, barriers and shared memory, on small kernels. */
#include "grid.h"

#include <criterion/criterion.h>
#include <criterion/redirect.h>
#include <math.h>
#include <signal.h>

enum { BLOCKS = 3, THREADS = 3 * KTM_WARP, SHARED_BYTES = THREADS * sizeof(double) };

extern __shared__ __align__(16) double ktm_shared_memory[];

static enum { NO_BARRIER, WARP_BARRIER, BLOCK_BARRIER } barrier;
static unsigned distance, wrong_reads;

static void swap_with_partner(void) {
  ktm_shared_memory[threadIdx.x] = threadIdx.x;
  if (barrier == WARP_BARRIER) __syncwarp();
  if (barrier == BLOCK_BARRIER) __syncthreads();
  const unsigned partner = (threadIdx.x ^ distance) % THREADS;
  wrong_reads += ktm_shared_memory[partner] != partner;
}

Test(barriers, order_exactly_the_threads_that_they_join) {
  for (barrier = NO_BARRIER; barrier <= BLOCK_BARRIER; barrier++)
    for (distance = 1; distance <= KTM_WARP; distance *= KTM_WARP) {
      wrong_reads = 0;
      stand_in_run(swap_with_partner, BLOCKS, THREADS, SHARED_BYTES);
      const bool ordered = barrier == BLOCK_BARRIER || (barrier == WARP_BARRIER && distance == 1);
      cr_assert(ordered ? wrong_reads == 0 : wrong_reads >= BLOCKS * KTM_WARP);
    }
}

static void read_before_writing(void) {
  wrong_reads += isnan(ktm_shared_memory[threadIdx.x]) != 0;
  ktm_shared_memory[threadIdx.x] = 0;
}

Test(barriers, each_block_finds_its_shared_memory_poisoned) {
  stand_in_run(read_before_writing, BLOCKS, THREADS, SHARED_BYTES);
  cr_assert_eq(wrong_reads, BLOCKS * THREADS);
}

static void wait_without_a_warp(void) {
  if (threadIdx.x >= KTM_WARP) __syncthreads();
}

static void wait_in_two_places(void) {
  if (threadIdx.x % 2) __syncthreads();
  if (threadIdx.x % 2 == 0) __syncthreads();
}

static void wait_without_a_lane(void) {
  if (threadIdx.x != 1) __syncwarp();
}

TestSuite(divergence, .init = cr_redirect_stderr);

Test(divergence, of_a_warp_aborts, .signal = SIGABRT) {
  stand_in_run(wait_without_a_warp, 1, THREADS, 0);
}

Test(divergence, between_two_barriers_aborts, .signal = SIGABRT) {
  stand_in_run(wait_in_two_places, 1, THREADS, 0);
}

Test(divergence, of_a_lane_aborts, .signal = SIGABRT) {
  stand_in_run(wait_without_a_lane, 1, THREADS, 0);
}
