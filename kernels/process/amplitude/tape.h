/* Runs a plan's tape: the Berends-Giele recursion, unrolled by the host into sums of products. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_TAPE_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_TAPE_H

#include "kernels/process/amplitude/team.h"

/* The tape holds byte offsets, so that on a CPU the addressing mode does the rest. */
KTM_KERNEL ktm_cells cell_at(ktm_team team, uint32_t offset) {
  if (KTM_TEAMS) return team_cells(team, offset / KTM_CELL_BYTES);
  ktm_cells cells = team.cells;
  cells.first = (ktm_real *)((char *)cells.first + (size_t)offset * KTM_LANES * cells.stride);
  return cells;
}

KTM_KERNEL ktm_complex operand(ktm_team team, uint32_t offset) {
  return load_cell(cell_at(team, offset), 0);
}

KTM_KERNEL const uint32_t *run_products(const uint32_t *tape, uint32_t count, ktm_team team,
                                        uint32_t complex_terms, uint32_t real_terms) {
  for (; count > 0; count--) {
    ktm_cells destination = cell_at(team, *tape++);
    ktm_complex sum = empty_sum();
    for (uint32_t term = 0; term < complex_terms; term++, tape += 2)
      sum = add_product(sum, operand(team, tape[0]), operand(team, tape[1]));
    for (uint32_t term = 0; term < real_terms; term++, tape += 2)
      sum = add_scaled(sum, operand(team, tape[0]).re, operand(team, tape[1]));
    store_cell(destination, 0, sum);
  }
  return tape;
}

KTM_KERNEL const uint32_t *run_unary(const uint32_t *tape, uint32_t count, ktm_team team,
                                     ktm_opcode opcode) {
  for (; count > 0; count--, tape += 2) {
    ktm_complex z = operand(team, tape[1]);
    if (opcode == KTM_TAPE_INVERT)
      z = complex_of_real(1 / z.re);
    else
      z = complex_of(opcode == KTM_TAPE_CONJUGATE ? z.re : -z.re,
                     opcode == KTM_TAPE_NEGATE_CONJUGATE ? z.im : -z.im);
    store_cell(cell_at(team, tape[0]), 0, z);
  }
  return tape;
}

#define KTM_UNARY_CASE(opcode)                                                                     \
  case opcode:                                                                                     \
    tape = run_unary(tape, count, team, opcode);                                                   \
    break

/* Unrolled loops for the common sums. A GPU hides the loop behind its memory accesses. */
#ifdef __CUDACC__
#define KTM_PRODUCTS_CASE(complex_terms, real_terms)
#else
#define KTM_PRODUCTS_CASE(complex_terms, real_terms)                                               \
  case KTM_PRODUCTS_OPCODE(complex_terms, real_terms):                                             \
    tape = run_products(tape, count, team, complex_terms, real_terms);                             \
    break
#endif
#define KTM_PRODUCTS_CASES(complex_terms)                                                          \
  KTM_PRODUCTS_CASE(complex_terms, 0);                                                             \
  KTM_PRODUCTS_CASE(complex_terms, 1);                                                             \
  KTM_PRODUCTS_CASE(complex_terms, 2)

KTM_KERNEL void run_alone(const uint32_t *tape, ktm_team team) {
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
      tape = run_products(tape, count, team, KTM_COMPLEX_TERMS(opcode), KTM_REAL_TERMS(opcode));
    }
  }
}

/* Like operations are neighbours in a wave, so the threads of a warp mostly take one way. */
KTM_KERNEL void run_waves(const uint32_t *wave, ktm_team team) {
  for (uint32_t count; (count = wave[0]) > 0; wave += wave[1 + count] >> KTM_OPCODE_BITS) {
    for (uint32_t i = team.rank; i < count; i += team.size) {
      const uint32_t opcode = wave[1 + i] & KTM_OPCODE_MASK;
      const uint32_t *operation = wave + (wave[1 + i] >> KTM_OPCODE_BITS);
      if (opcode < KTM_TAPE_PRODUCTS)
        run_unary(operation, 1, team, (ktm_opcode)opcode);
      else
        run_products(operation, 1, team, KTM_COMPLEX_TERMS(opcode), KTM_REAL_TERMS(opcode));
    }
    team_wait();
  }
}

KTM_KERNEL void run_tape(const uint32_t *tape, ktm_team team) {
  if (KTM_TEAMS)
    run_waves(tape, team);
  else
    run_alone(tape, team);
}

#endif
