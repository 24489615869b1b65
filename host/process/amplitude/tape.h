/* Compiles symbols into the tape that kernels/process/amplitude/tape.h runs. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_TAPE_H
#define KTM_HOST_PROCESS_AMPLITUDE_TAPE_H

#include "host/process/amplitude/algebra.h"

typedef struct {
  ktm_buffer words; /* uint32_t */
  uint32_t cells;   /* the inputs, then the outputs, then working space */
  double operations;
} ktm_tape;

/* False if memory ran out. The caller frees tape->words in either case. */
bool ktm_compile_tape(const ktm_algebra *algebra, const ktm_symbol *outputs, size_t count,
                      ktm_tape *tape);

#endif
