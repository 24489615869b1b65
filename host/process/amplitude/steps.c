/* The tape only adds and multiplies. So an expression is computed with the sign and conjugation
 * that its first user wants, and copied if another wants a different form. */
#include "host/process/amplitude/steps.h"

#include <stdlib.h>

enum { FORM_FLAGS = KTM_NEGATED | KTM_CONJUGATED, FORMS };

typedef struct {
  uint32_t step[FORMS]; /* one more than the step that holds each form, or 0 */
  uint32_t users;
} forms;

typedef struct {
  const ktm_expression *expressions;
  const ktm_term *terms;
  forms *forms;
  ktm_steps *out;
} lister;

static uint32_t add_step(lister *l, uint32_t opcode, const uint32_t *operands, uint32_t count,
                         uint32_t cell) {
  ktm_step step = {opcode, l->out->operands.size / sizeof *operands, count, cell};
  if (count) ktm_buffer_append(&l->out->operands, operands, count * sizeof *operands);
  ktm_buffer_append(&l->out->steps, &step, sizeof step);
  return l->out->steps.size / sizeof step - 1;
}

/* A form that has been computed, or -1. */
static int any_form(const forms *f) {
  int form = FORMS - 1;
  while (form >= 0 && !f->step[form])
    form--;
  return form;
}

/* A copy costs less the more users may share it. */
static double copy_cost(const lister *l, ktm_symbol x) {
  const forms *f = &l->forms[ktm_expression_of(x)];
  return f->step[x & FORM_FLAGS] || any_form(f) < 0 ? 0 : 1.0 / (1 + f->users);
}

static ktm_term with_cheaper_signs(const lister *l, ktm_term term) {
  ktm_term flipped = {ktm_negated(term.a), ktm_negated(term.b)};
  return copy_cost(l, flipped.a) + copy_cost(l, flipped.b) <
                 copy_cost(l, term.a) + copy_cost(l, term.b)
             ? flipped
             : term;
}

static uint32_t step_of(lister *l, ktm_symbol x);

static uint32_t add_products(lister *l, const ktm_term *terms, int count, ktm_symbol form,
                             uint32_t cell) {
  uint32_t operands[2 * KTM_SUM_TERMS];
  uint32_t complex_terms = 0, real_terms = 0;
  for (int i = 0; i < count; i++) {
    ktm_term term = {ktm_conjugated_if(form & KTM_CONJUGATED, terms[i].a) ^ (form & KTM_NEGATED),
                     ktm_conjugated_if(form & KTM_CONJUGATED, terms[i].b)};
    if (term.b & KTM_IS_REAL) term = (ktm_term){term.b, term.a};
    term = with_cheaper_signs(l, term);
    size_t at = term.a & KTM_IS_REAL ? count - ++real_terms : complex_terms++;
    operands[2 * at] = step_of(l, term.a);
    operands[2 * at + 1] = step_of(l, term.b);
  }
  return add_step(l, KTM_PRODUCTS_OPCODE(complex_terms, real_terms), operands, 2 * count, cell);
}

static uint32_t step_of(lister *l, ktm_symbol x) {
  static const ktm_opcode conversion[FORMS] = {[KTM_NEGATED] = KTM_TAPE_NEGATE,
                                               [KTM_CONJUGATED] = KTM_TAPE_CONJUGATE,
                                               [FORM_FLAGS] = KTM_TAPE_NEGATE_CONJUGATE};
  forms *f = &l->forms[ktm_expression_of(x)];
  ktm_symbol form = x & FORM_FLAGS;
  if (f->step[form]) return f->step[form] - 1;
  const ktm_expression *expression = &l->expressions[ktm_expression_of(x)];
  const ktm_term *terms = l->terms + expression->first_term;
  int known = any_form(f);
  uint32_t step;
  if (known >= 0) {
    step = add_step(l, conversion[form ^ known], &(uint32_t){f->step[known] - 1}, 1, KTM_NO_CELL);
  } else if (expression->reciprocal) {
    uint32_t operand = step_of(l, terms->a ^ form);
    step = add_step(l, KTM_TAPE_INVERT, &operand, 1, KTM_NO_CELL);
  } else {
    step = add_products(l, terms, expression->terms, form, KTM_NO_CELL);
  }
  f->step[form] = step + 1;
  return step;
}

static void add_output(lister *l, ktm_symbol x, uint32_t cell) {
  const ktm_expression *expression = &l->expressions[ktm_expression_of(x)];
  if (expression->terms && !expression->reciprocal)
    add_products(l, l->terms + expression->first_term, expression->terms, x & FORM_FLAGS, cell);
  else
    add_products(l, &(ktm_term){x, KTM_ONE}, x ? 1 : 0, 0, cell);
}

bool ktm_list_steps(const ktm_algebra *algebra, const ktm_symbol *outputs, size_t count,
                    ktm_steps *steps) {
  lister l = {(const ktm_expression *)algebra->expressions.data,
              (const ktm_term *)algebra->terms.data,
              calloc(algebra->expressions.size / sizeof(ktm_expression), sizeof(forms)), steps};
  if (!l.forms) return false;
  for (size_t i = 0; i < algebra->terms.size / sizeof(ktm_term); i++) {
    l.forms[ktm_expression_of(l.terms[i].a)].users++;
    l.forms[ktm_expression_of(l.terms[i].b)].users++;
  }
  for (uint32_t cell = 0; cell < algebra->inputs; cell++)
    l.forms[cell + 1].step[0] = add_step(&l, KTM_TAPE_END, NULL, 0, cell) + 1;
  for (size_t i = 0; i < count; i++)
    add_output(&l, outputs[i], algebra->inputs + i);
  free(l.forms);
  return !steps->steps.failed && !steps->operands.failed;
}
