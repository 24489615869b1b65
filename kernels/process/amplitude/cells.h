/* Scratch memory as complex cells, and complex arithmetic. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_CELLS_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_CELLS_H

#include "kernels/process/amplitude/plan.h"
#include "kernels/process/electroweak.h"

#ifndef KTM_TEAMS
#define KTM_TEAMS 0
#endif

/* Real number i is first[i * stride]. */
typedef struct {
  ktm_real *first;
  size_t stride;
} ktm_cells;

KTM_KERNEL ktm_complex complex_of(ktm_real re, ktm_real im) {
  ktm_complex z = {re, im};
  return z;
}

KTM_KERNEL ktm_complex complex_of_real(ktm_real re) {
  return complex_of(re, lane_of(0));
}

KTM_KERNEL ktm_real complex_norm(ktm_complex z) {
  return square(z.re) + square(z.im);
}

/* Minus zero is the one number whose addition a compiler may drop. */
KTM_KERNEL ktm_complex empty_sum(void) {
  return complex_of(lane_of(KTM_C(-0.0)), lane_of(KTM_C(-0.0)));
}

/* sum + a b */
KTM_KERNEL ktm_complex add_product(ktm_complex sum, ktm_complex a, ktm_complex b) {
  return complex_of(sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re);
}

KTM_KERNEL ktm_complex add_scaled(ktm_complex sum, ktm_real a, ktm_complex b) {
  return complex_of(sum.re + a * b.re, sum.im + a * b.im);
}

KTM_KERNEL ktm_cells cells_from(ktm_cells cells, size_t cell) {
  cells.first += 2 * cell * cells.stride;
  return cells;
}

#if KTM_TEAMS
/* The two halves of a team's cell are neighbours, and move in one instruction. */
typedef struct __attribute__((aligned(KTM_CELL_BYTES))) {
  ktm_complex z;
} ktm_whole_cell;

KTM_KERNEL ktm_complex load_cell(ktm_cells cells, size_t cell) {
  const ktm_whole_cell whole = ((const ktm_whole_cell *)cells.first)[cell];
  return whole.z;
}

KTM_KERNEL void store_cell(ktm_cells cells, size_t cell, ktm_complex z) {
  const ktm_whole_cell whole = {z};
  ((ktm_whole_cell *)cells.first)[cell] = whole;
}
#else
KTM_KERNEL ktm_complex load_cell(ktm_cells cells, size_t cell) {
  const ktm_real *at = cells_from(cells, cell).first;
  return complex_of(at[0], at[cells.stride]);
}

KTM_KERNEL void store_cell(ktm_cells cells, size_t cell, ktm_complex z) {
  ktm_real *at = cells_from(cells, cell).first;
  at[0] = z.re;
  at[cells.stride] = z.im;
}
#endif

#endif
