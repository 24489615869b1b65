/* Arrays with one element a particle: on the stack for ordinary events, on the heap beyond. */
#ifndef KTM_HOST_ANALYSIS_SCRATCH_H
#define KTM_HOST_ANALYSIS_SCRATCH_H

#include <stdlib.h>

enum { KTM_STACK_PARTICLES = 128 };

/* `stack` is an array of KTM_STACK_PARTICLES. NULL when memory runs out. */
#define KTM_SCRATCH(stack, count)                                                                  \
  ((count) <= KTM_STACK_PARTICLES ? (void *)(stack) : calloc(count, sizeof *(stack)))

static inline void ktm_scratch_free(void *scratch, const void *stack) {
  if (scratch != stack) free(scratch);
}

#endif
