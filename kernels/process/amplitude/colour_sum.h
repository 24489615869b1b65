/* The exact colour sum of an amplitude vector: a real, symmetric quadratic form.
 *
 * The form does not change when two gluons swap labels. So in terms of the sums and differences
 * under k disjoint swaps it falls into 2^k blocks, and costs 2^k times less. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_COLOUR_SUM_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_COLOUR_SUM_H

#include "kernels/process/amplitude/team.h"

/* A Walsh-Hadamard transform across the blocks, of every step-th cell from `first` on. */
KTM_KERNEL void take_sums_and_differences(const ktm_amplitude_plan *plan, ktm_cells vector,
                                          size_t first, size_t step) {
  const size_t cells = 2 * (size_t)plan->flows;
  for (size_t gap = 2 * (size_t)plan->block_size; gap < cells; gap *= 2)
    for (size_t start = 0; start < cells; start += 2 * gap)
      for (size_t cell = start + first; cell < start + gap; cell += step) {
        ktm_complex a = load_cell(vector, cell), b = load_cell(vector, cell + gap);
        store_cell(vector, cell, complex_of(a.re + b.re, a.im + b.im));
        store_cell(vector, cell + gap, complex_of(a.re - b.re, a.im - b.im));
      }
}

/* A block's matrix is the upper triangle, doubled off the diagonal, two rows at a time: that gives
 * eight independent sums for six loads. The size is even. Returns the end of these two rows. */
KTM_KERNEL const double *add_rows(const double *matrix, size_t size, size_t row, ktm_cells block,
                                  ktm_real *sum) {
  ktm_complex product[4] = {empty_sum(), empty_sum(), empty_sum(), empty_sum()};
  for (size_t column = row; column < size; column++, matrix += 2) {
    KTM_UNROLL
    for (int i = 0; i < 4; i++)
      product[i] =
          add_scaled(product[i], lane_of(matrix[i / 2]), load_cell(block, 2 * column + i % 2));
  }
  KTM_UNROLL
  for (int i = 0; i < 4; i++) {
    ktm_complex amplitude = load_cell(block, 2 * row + i);
    sum[i % 2] += amplitude.re * product[i].re + amplitude.im * product[i].im;
  }
  return matrix;
}

/* The numbers of a block's matrix before an even row. */
KTM_KERNEL size_t entries_before(size_t size, size_t row) {
  return row * (size + 1 - row / 2);
}

KTM_KERNEL void add_colour_sum(const ktm_amplitude_plan *plan, ktm_cells vector, ktm_real *sum) {
  const double *matrix = KTM_PLAN_ARRAY(double, plan, colour_matrix);
  const size_t size = (size_t)plan->block_size;
  if (plan->flows == 1) {
    sum[0] += matrix[0] * complex_norm(load_cell(vector, 0));
    sum[1] += matrix[0] * complex_norm(load_cell(vector, 1));
    return;
  }
  take_sums_and_differences(plan, vector, 0, 1);
  for (int block = 0; block < plan->blocks; block++)
    for (size_t row = 0; row < size; row += 2)
      matrix = add_rows(matrix, size, row, cells_from(vector, 2 * size * block), sum);
}

/* Amplitude vectors that start `spacing` cells apart. */
typedef struct {
  ktm_cells first;
  uint32_t count, spacing;
} ktm_vectors;

/* Copies the vectors to shared memory, where each cell is read many times. A member then takes two
 * rows of one block at a time. */
KTM_KERNEL void share_colour_sums(const ktm_amplitude_plan *plan, ktm_team team,
                                  ktm_vectors vectors, ktm_real *sum) {
  const ktm_cells work = team_cells(team, plan->work_cell);
  const uint32_t size = plan->block_size, blocks = plan->blocks, cells = 2 * plan->flows;
  for (uint32_t i = team.rank; i < vectors.count * 2 * size; i += team.size) {
    const size_t vector = i / (2 * size), first = i % (2 * size);
    const ktm_cells copy = cells_from(work, vector * cells);
    for (size_t cell = first; cell < cells; cell += 2 * (size_t)size)
      store_cell(copy, cell, load_cell(vectors.first, vector * vectors.spacing + cell));
    take_sums_and_differences(plan, copy, first, 2 * (size_t)size);
  }
  team_wait();
  for (uint32_t i = 2 * team.rank; i < vectors.count * plan->flows; i += 2 * team.size) {
    const uint32_t block = i / size, row = i % size;
    const double *matrix = KTM_PLAN_ARRAY(double, plan, colour_matrix) +
                           block % blocks * entries_before(size, size) + entries_before(size, row);
    add_rows(matrix, size, row, cells_from(work, 2 * (size_t)size * block), sum);
  }
  team_wait();
}

/* Adds a member's part to sum[lepton chirality], and may overwrite the vectors. */
KTM_KERNEL void add_colour_sums(const ktm_amplitude_plan *plan, ktm_team team, ktm_vectors vectors,
                                ktm_real *sum) {
  const uint32_t at_once = KTM_TEAMS ? plan->work_cells / (2 * plan->flows) : 1;
  for (uint32_t done = 0; done < vectors.count; done += at_once) {
    const uint32_t left = vectors.count - done;
    const ktm_vectors next = {cells_from(vectors.first, (size_t)done * vectors.spacing),
                              left < at_once ? left : at_once, vectors.spacing};
    if (KTM_TEAMS)
      share_colour_sums(plan, team, next, sum);
    else
      add_colour_sum(plan, next.first, sum);
  }
}

#endif
