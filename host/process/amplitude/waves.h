/* Orders the operations of a finished tape into waves of independent ones. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_WAVES_H
#define KTM_HOST_PROCESS_AMPLITUDE_WAVES_H

#include "kernels/process/amplitude/plan.h"

#include <stdbool.h>

/* What one operation writes, or an input. */
typedef struct {
  uint32_t opcode;
  uint32_t first_operand;
  uint32_t cell;
  uint32_t wave, last_read; /* inputs are wave 0 */
  uint32_t reads;           /* none if it is an output */
} ktm_value;

typedef struct {
  ktm_value *values;  /* the inputs, then in the order of the tape */
  uint32_t *operands; /* numbers of values */
  uint32_t inputs, outputs, count;
  uint32_t *order; /* of the values: wave by wave, the longest operations first */
  uint32_t *start; /* of each wave in that order, and the end of the last */
  uint32_t waves;
} ktm_waves;

/* No wave but that of the inputs has over `width` values. False if memory ran out; free the result
 * in either case. */
bool ktm_list_waves(const ktm_amplitude_plan *plan, uint32_t width, ktm_waves *waves);
void ktm_waves_free(ktm_waves *waves);

static inline uint32_t ktm_operand_count(uint32_t opcode) {
  if (opcode < KTM_TAPE_PRODUCTS) return opcode != KTM_TAPE_END;
  return 2 * (KTM_COMPLEX_TERMS(opcode) + KTM_REAL_TERMS(opcode));
}

#endif
