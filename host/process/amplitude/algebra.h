/* Symbolic complex arithmetic, from which a tape is made.
 *
 * Zeros and ones drop out, and an expression that differs from an earlier one only by a sign or a
 * conjugation reuses it. That is how the recursion gains from helicity selection rules, parity and
 * reflection without knowing of them. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_ALGEBRA_H
#define KTM_HOST_PROCESS_AMPLITUDE_ALGEBRA_H

#include "host/base/buffer.h"
#include "host/process/amplitude/index.h"
#include "kernels/process/amplitude/plan.h"

/* The number of an expression, above three flags. Expression 0 is zero, and expression i + 1 is
 * input cell i. */
typedef uint32_t ktm_symbol;

enum { KTM_NEGATED = 1, KTM_CONJUGATED = 2, KTM_IS_REAL = 4, KTM_SYMBOL_FLAG_BITS = 3 };

#define KTM_COMPLEX_INPUT(cell) ((ktm_symbol)((cell) + 1) << KTM_SYMBOL_FLAG_BITS)
#define KTM_REAL_INPUT(cell) (KTM_COMPLEX_INPUT(cell) | KTM_IS_REAL)
#define KTM_ONE KTM_REAL_INPUT(KTM_CELL_ONE)

typedef struct {
  ktm_symbol a, b;
} ktm_term;

/* A sum of products, or the reciprocal of its one term's first factor. */
typedef struct {
  uint32_t first_term;
  uint16_t terms;
  bool reciprocal;
} ktm_expression;

/* After a failed allocation results are meaningless but harmless: check once, at the end. */
typedef struct {
  ktm_buffer expressions, terms;
  ktm_key_index known;
  uint32_t inputs;
  bool failed;
} ktm_algebra;

/* A sum in the making. Set `count` to zero to start one. */
typedef struct {
  int count;
  ktm_term term[KTM_SUM_TERMS];
} ktm_sum;

ktm_algebra ktm_algebra_of(uint32_t inputs);
void ktm_algebra_free(ktm_algebra *algebra);

void ktm_add_term(ktm_algebra *algebra, ktm_sum *sum, ktm_symbol a, ktm_symbol b);
ktm_symbol ktm_sum_value(ktm_algebra *algebra, ktm_sum *sum);
ktm_symbol ktm_sum_of_terms(ktm_algebra *algebra, const ktm_term *terms, size_t count);
ktm_symbol ktm_reciprocal(ktm_algebra *algebra, ktm_symbol real);

/* KTM_SUM(algebra, {a, b}, {c, d}) is a b + c d. */
#define KTM_SUM(algebra, ...)                                                                      \
  ktm_sum_of_terms(algebra, (const ktm_term[]){__VA_ARGS__},                                       \
                   sizeof((const ktm_term[]){__VA_ARGS__}) / sizeof(ktm_term))

static inline uint32_t ktm_expression_of(ktm_symbol x) {
  return x >> KTM_SYMBOL_FLAG_BITS;
}

static inline ktm_symbol ktm_negated_if(bool condition, ktm_symbol x) {
  return x && condition ? x ^ KTM_NEGATED : x;
}

static inline ktm_symbol ktm_negated(ktm_symbol x) {
  return ktm_negated_if(true, x);
}

static inline ktm_symbol ktm_conjugated_if(bool condition, ktm_symbol x) {
  return x && condition && !(x & KTM_IS_REAL) ? x ^ KTM_CONJUGATED : x;
}

#endif
