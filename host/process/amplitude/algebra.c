#include "host/process/amplitude/algebra.h"

#include <stdlib.h>
#include <string.h>

ktm_algebra ktm_algebra_of(uint32_t inputs) {
  ktm_algebra algebra = {.inputs = inputs};
  for (uint32_t i = 0; i <= inputs; i++)
    ktm_buffer_append(&algebra.expressions, &(ktm_expression){0}, sizeof(ktm_expression));
  algebra.failed = algebra.expressions.failed;
  return algebra;
}

void ktm_algebra_free(ktm_algebra *algebra) {
  ktm_buffer_free(&algebra->expressions);
  ktm_buffer_free(&algebra->terms);
  free(algebra->known.entries);
}

/* The number of the expression with these terms, old or new. */
static uint32_t intern(ktm_algebra *algebra, const ktm_term *terms, int count, bool reciprocal) {
  if (algebra->failed) return 1;
  const size_t bytes = count * sizeof *terms;
  uint64_t key = reciprocal;
  for (int i = 0; i < count; i++)
    key = ktm_mix_bits(key + ((uint64_t)terms[i].a << 32 | terms[i].b));
  uint32_t number = ktm_index_find(&algebra->known, key);
  const ktm_expression *old = (const ktm_expression *)algebra->expressions.data + number;
  if (old->terms == count && old->reciprocal == reciprocal &&
      memcmp((const ktm_term *)algebra->terms.data + old->first_term, terms, bytes) == 0)
    return number;

  ktm_expression fresh = {algebra->terms.size / sizeof *terms, count, reciprocal};
  number = algebra->expressions.size / sizeof fresh;
  ktm_buffer_append(&algebra->expressions, &fresh, sizeof fresh);
  ktm_buffer_append(&algebra->terms, terms, bytes);
  algebra->failed = !ktm_index_set(&algebra->known, key, number) || algebra->expressions.failed ||
                    algebra->terms.failed;
  return number;
}

static uint64_t rank_of(ktm_term term) {
  return (uint64_t)ktm_expression_of(term.a) << 32 | ktm_expression_of(term.b);
}

/* Terms stay sorted, each with its later factor first and its sign on that factor. */
void ktm_add_term(ktm_algebra *algebra, ktm_sum *sum, ktm_symbol a, ktm_symbol b) {
  if (!a || !b) return;
  if (sum->count == KTM_SUM_TERMS) {
    sum->term[0] = (ktm_term){ktm_sum_value(algebra, sum), KTM_ONE};
    sum->count = 1;
  }
  ktm_term term = a > b ? (ktm_term){a, b} : (ktm_term){b, a};
  term.a ^= term.b & KTM_NEGATED;
  term.b &= ~KTM_NEGATED;
  int at = sum->count++;
  for (; at > 0 && rank_of(sum->term[at - 1]) > rank_of(term); at--)
    sum->term[at] = sum->term[at - 1];
  sum->term[at] = term;
}

/* The conjugation flag of the first complex factor, or KTM_IS_REAL if there is none. */
static ktm_symbol leading_conjugation(const ktm_sum *sum) {
  for (int i = 0; i < sum->count; i++) {
    if (!(sum->term[i].a & KTM_IS_REAL)) return sum->term[i].a & KTM_CONJUGATED;
    if (!(sum->term[i].b & KTM_IS_REAL)) return sum->term[i].b & KTM_CONJUGATED;
  }
  return KTM_IS_REAL;
}

ktm_symbol ktm_sum_value(ktm_algebra *algebra, ktm_sum *sum) {
  if (sum->count == 0) return 0;
  if (sum->count == 1 && sum->term[0].b == KTM_ONE) return sum->term[0].a;
  ktm_symbol flags = (sum->term[0].a & KTM_NEGATED) | leading_conjugation(sum);
  for (ktm_term *term = sum->term; term < sum->term + sum->count; term++) {
    term->a = ktm_conjugated_if(flags & KTM_CONJUGATED, term->a) ^ (flags & KTM_NEGATED);
    term->b = ktm_conjugated_if(flags & KTM_CONJUGATED, term->b);
  }
  return intern(algebra, sum->term, sum->count, false) << KTM_SYMBOL_FLAG_BITS | flags;
}

ktm_symbol ktm_sum_of_terms(ktm_algebra *algebra, const ktm_term *terms, size_t count) {
  ktm_sum sum;
  sum.count = 0;
  for (size_t i = 0; i < count; i++)
    ktm_add_term(algebra, &sum, terms[i].a, terms[i].b);
  return ktm_sum_value(algebra, &sum);
}

ktm_symbol ktm_reciprocal(ktm_algebra *algebra, ktm_symbol real) {
  return intern(algebra, &(ktm_term){real, KTM_ONE}, 1, true) << KTM_SYMBOL_FLAG_BITS | KTM_IS_REAL;
}
