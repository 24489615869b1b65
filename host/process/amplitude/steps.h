/* The operations that a list of symbols needs, each after its operands. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_STEPS_H
#define KTM_HOST_PROCESS_AMPLITUDE_STEPS_H

#include "host/process/amplitude/algebra.h"

typedef struct {
  uint32_t opcode; /* KTM_TAPE_END for an input */
  uint32_t first_operand, operand_count;
  uint32_t cell; /* KTM_NO_CELL unless it is an input or an output */
} ktm_step;

#define KTM_NO_CELL UINT32_MAX

typedef struct {
  ktm_buffer steps;    /* ktm_step, starting with the inputs */
  ktm_buffer operands; /* uint32_t: numbers of steps */
} ktm_steps;

/* False if memory ran out. The caller frees both buffers in either case. */
bool ktm_list_steps(const ktm_algebra *algebra, const ktm_symbol *outputs, size_t count,
                    ktm_steps *steps);

#endif
