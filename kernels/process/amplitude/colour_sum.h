/* The exact colour sum of an amplitude vector: a real, symmetric quadratic form.
 *
 * The form does not change when two gluons swap labels. So in terms of the sums and differences
 * under k disjoint swaps it falls into 2^k blocks, and costs 2^k times less. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_COLOUR_SUM_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_COLOUR_SUM_H

#include "kernels/process/amplitude/cells.h"

/* A Walsh-Hadamard transform across the blocks. */
KTM_KERNEL void take_sums_and_differences(const ktm_amplitude_plan *plan, ktm_cells vector) {
  const size_t cells = 2 * (size_t)plan->flows;
  for (size_t gap = 2 * (size_t)plan->block_size; gap < cells; gap *= 2)
    for (size_t start = 0; start < cells; start += 2 * gap)
      for (size_t cell = start; cell < start + gap; cell++) {
        ktm_complex a = load_cell(vector, cell), b = load_cell(vector, cell + gap);
        store_cell(vector, cell, complex_of(a.re + b.re, a.im + b.im));
        store_cell(vector, cell + gap, complex_of(a.re - b.re, a.im - b.im));
      }
}

/* The matrix is the upper triangle, doubled off the diagonal, two rows at a time: that gives eight
 * independent sums for six loads. The size is even. Returns the matrix's end. */
KTM_KERNEL const double *add_block(const double *matrix, size_t size, ktm_cells vector,
                                   ktm_real *sum) {
  for (size_t row = 0; row < size; row += 2) {
    ktm_complex product[4] = {empty_sum(), empty_sum(), empty_sum(), empty_sum()};
    for (size_t column = row; column < size; column++, matrix += 2) {
      KTM_UNROLL
      for (int i = 0; i < 4; i++)
        product[i] =
            add_scaled(product[i], lane_of(matrix[i / 2]), load_cell(vector, 2 * column + i % 2));
    }
    KTM_UNROLL
    for (int i = 0; i < 4; i++) {
      ktm_complex amplitude = load_cell(vector, 2 * row + i);
      sum[i % 2] += amplitude.re * product[i].re + amplitude.im * product[i].im;
    }
  }
  return matrix;
}

/* Adds to sum[lepton chirality], and overwrites the vector. */
KTM_KERNEL void add_colour_sum(const ktm_amplitude_plan *plan, ktm_cells vector, ktm_real *sum) {
  const double *matrix = KTM_PLAN_ARRAY(double, plan, colour_matrix);
  const size_t size = (size_t)plan->block_size;
  if (plan->flows == 1) {
    sum[0] += matrix[0] * complex_norm(load_cell(vector, 0));
    sum[1] += matrix[0] * complex_norm(load_cell(vector, 1));
    return;
  }
  take_sums_and_differences(plan, vector);
  for (int block = 0; block < plan->blocks; block++)
    matrix = add_block(matrix, size, cells_from(vector, 2 * size * block), sum);
}

#endif
