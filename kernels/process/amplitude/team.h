/* The threads that work on one amplitude, and their memory: docs/gpu.md.
 *
 * With KTM_TEAMS they are a block of a GPU. Otherwise a team is one thread, and the compiler leaves
 * nothing of it. Every member must reach every wait. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_TEAM_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_TEAM_H

#include "kernels/process/amplitude/cells.h"

typedef struct {
  ktm_cells cells;  /* from cell 0: shared memory, or all scratch of a thread that is alone */
  ktm_real *global; /* the cells from shared_cells on */
  uint32_t shared_cells;
  uint32_t rank, size; /* the size is a power of two; rank 0 leads */
} ktm_team;

/* Scratch element i is scratch[i * stride]. */
KTM_KERNEL ktm_team team_of_one(ktm_real *scratch, size_t stride) {
  KTM_ASSERT(scratch && stride > 0);
  const ktm_team team = {{scratch, stride}, NULL, 0, 0, 1};
  return team;
}

#if KTM_TEAMS
extern __shared__ __align__(KTM_CELL_BYTES)
double ktm_shared_memory[];

/* The exclusive or makes any thread the leader, and keeps the ranks of a warp together. */
KTM_KERNEL ktm_team team_of_block(const ktm_amplitude_plan *plan, double *scratch,
                                  uint32_t leader) {
  const ktm_team team = {
      {ktm_shared_memory, 1}, scratch, plan->shared_cells, threadIdx.x ^ leader, blockDim.x};
  return team;
}
#endif

/* No array of a plan lies partly in shared memory. */
KTM_KERNEL ktm_cells team_cells(ktm_team team, size_t cell) {
  if (!KTM_TEAMS || cell < team.shared_cells) return cells_from(team.cells, cell);
  const ktm_cells global = {team.global, 1};
  return cells_from(global, cell - team.shared_cells);
}

/* What any member of the team, or of one warp, wrote before the wait, all of them may read after
 * it. They are macros so that the tests' stand-in can tell one barrier from another by its line. */
#if KTM_TEAMS
#define team_wait() __syncthreads()
#define warp_wait() __syncwarp()
#else
#define team_wait() ((void)0)
#define warp_wait() ((void)0)
#endif

/* A member's part of two nested loops. Neighbours differ in the inner index. */
typedef struct {
  size_t first_outer, outer_step, first_inner, inner_step;
} ktm_loop_part;

KTM_KERNEL ktm_loop_part part_of_loops(ktm_team team, size_t inner_count) {
  int bits = 0;
  while (2U << bits <= team.size && 2U << bits <= inner_count)
    bits++;
  const ktm_loop_part part = {team.rank >> bits, team.size >> bits, team.rank & ((1U << bits) - 1),
                              1U << bits};
  return part;
}

/* Gives the leader the sums of the members' values, always added in the same order. It overwrites
 * count * size reals of `work`. */
KTM_KERNEL void team_sum(ktm_team team, ktm_cells work, ktm_real *values, int count) {
  if (!KTM_TEAMS) return;
  ktm_real *own = work.first + team.rank;
  for (uint32_t gap = team.size / 2; gap > 0; gap /= 2) {
    KTM_UNROLL
    for (int i = 0; i < count; i++)
      if (team.rank >= gap && team.rank < 2 * gap) own[(size_t)i * team.size] = values[i];
    if (gap >= KTM_WARP) team_wait();
    if (gap < KTM_WARP) warp_wait();
    KTM_UNROLL
    for (int i = 0; i < count; i++)
      if (team.rank < gap) values[i] += own[(size_t)i * team.size + gap];
  }
}

#endif
