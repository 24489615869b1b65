/* The exact colour sum of an amplitude vector: a real, symmetric quadratic form. */
#ifndef KTM_KERNELS_AMPLITUDE_COLOUR_SUM_H
#define KTM_KERNELS_AMPLITUDE_COLOUR_SUM_H

#include "kernels/amplitude/cells.h"

/* Adds to sum[electron chirality]. The matrix is the upper triangle, doubled off the diagonal, two
 * rows at a time: that gives eight independent sums for six loads. The number of flows is one or
 * even. */
KTM_KERNEL void add_colour_sum(const ktm_amplitude_plan *plan, ktm_cells vector, ktm_real *sum) {
  const double *matrix = KTM_PLAN_ARRAY(double, plan, colour_matrix);
  const size_t flows = (size_t)plan->flows;
  if (flows == 1) {
    KTM_UNROLL
    for (int electron = 0; electron < 2; electron++)
      sum[electron] += matrix[0] * complex_norm(load_cell(vector, electron));
    return;
  }
  for (size_t row = 0; row < flows; row += 2) {
    ktm_complex zero = complex_of_real(lane_of(0)), product[4] = {zero, zero, zero, zero};
    for (size_t column = row; column < flows; column++, matrix += 2) {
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
}

#endif
