/* Runs a plan's tape: the Berends-Giele recursion, unrolled by the host into sums of products. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_TAPE_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_TAPE_H

#include "kernels/process/amplitude/cells.h"

/* The tape holds byte offsets, so that on a CPU the addressing mode does the rest. */
KTM_KERNEL ktm_cells cell_at(ktm_cells cells, uint32_t offset) {
  cells.first = (ktm_real *)((char *)cells.first + (size_t)offset * KTM_LANES * cells.stride);
  return cells;
}

KTM_KERNEL ktm_complex operand(ktm_cells cells, uint32_t offset) {
  return load_cell(cell_at(cells, offset), 0);
}

KTM_KERNEL const uint32_t *run_products(const uint32_t *tape, uint32_t count, ktm_cells cells,
                                        uint32_t complex_terms, uint32_t real_terms) {
  for (; count > 0; count--) {
    ktm_cells destination = cell_at(cells, *tape++);
    ktm_complex sum = empty_sum();
    for (uint32_t term = 0; term < complex_terms; term++, tape += 2)
      sum = add_product(sum, operand(cells, tape[0]), operand(cells, tape[1]));
    for (uint32_t term = 0; term < real_terms; term++, tape += 2)
      sum = add_scaled(sum, operand(cells, tape[0]).re, operand(cells, tape[1]));
    store_cell(destination, 0, sum);
  }
  return tape;
}

KTM_KERNEL const uint32_t *run_unary(const uint32_t *tape, uint32_t count, ktm_cells cells,
                                     ktm_opcode opcode) {
  for (; count > 0; count--, tape += 2) {
    ktm_complex z = operand(cells, tape[1]);
    if (opcode == KTM_TAPE_INVERT)
      z = complex_of_real(1 / z.re);
    else
      z = complex_of(opcode == KTM_TAPE_CONJUGATE ? z.re : -z.re,
                     opcode == KTM_TAPE_NEGATE_CONJUGATE ? z.im : -z.im);
    store_cell(cell_at(cells, tape[0]), 0, z);
  }
  return tape;
}

#define KTM_UNARY_CASE(opcode)                                                                     \
  case opcode:                                                                                     \
    tape = run_unary(tape, count, cells, opcode);                                                  \
    break

/* Unrolled loops for the common sums. A GPU hides the loop behind its memory accesses. */
#ifdef __CUDACC__
#define KTM_PRODUCTS_CASE(complex_terms, real_terms)
#else
#define KTM_PRODUCTS_CASE(complex_terms, real_terms)                                               \
  case KTM_PRODUCTS_OPCODE(complex_terms, real_terms):                                             \
    tape = run_products(tape, count, cells, complex_terms, real_terms);                            \
    break
#endif
#define KTM_PRODUCTS_CASES(complex_terms)                                                          \
  KTM_PRODUCTS_CASE(complex_terms, 0);                                                             \
  KTM_PRODUCTS_CASE(complex_terms, 1);                                                             \
  KTM_PRODUCTS_CASE(complex_terms, 2)

KTM_KERNEL void run_tape(const uint32_t *tape, ktm_cells cells) {
  while (tape[0] != KTM_TAPE_END) {
    uint32_t opcode = tape[0], count = tape[1];
    tape += 2;
    switch (opcode) {
      KTM_UNARY_CASE(KTM_TAPE_NEGATE);
      KTM_UNARY_CASE(KTM_TAPE_CONJUGATE);
      KTM_UNARY_CASE(KTM_TAPE_NEGATE_CONJUGATE);
      KTM_UNARY_CASE(KTM_TAPE_INVERT);
      KTM_PRODUCTS_CASES(0);
      KTM_PRODUCTS_CASES(1);
      KTM_PRODUCTS_CASES(2);
      KTM_PRODUCTS_CASES(3);
      KTM_PRODUCTS_CASES(4);
      KTM_PRODUCTS_CASES(5);
      KTM_PRODUCTS_CASES(6);
      KTM_PRODUCTS_CASES(7);
      KTM_PRODUCTS_CASES(8);
      KTM_PRODUCTS_CASES(9);
      KTM_PRODUCTS_CASES(10);
      KTM_PRODUCTS_CASE(0, 3);
    default:
      tape = run_products(tape, count, cells, KTM_COMPLEX_TERMS(opcode), KTM_REAL_TERMS(opcode));
    }
  }
}

#endif
