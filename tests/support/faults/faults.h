/* Failures on demand, in the worker and in the file system: see link.cmake. */
#ifndef KTM_TESTS_SUPPORT_FAULTS_FAULTS_H
#define KTM_TESTS_SUPPORT_FAULTS_FAULTS_H

#include "ktmerge/generator.h"

#include <stdatomic.h>
#include <stdbool.h>

/* All zero for none. */
typedef struct {
  size_t span;            /* workers take this many batches at once, twice over, as on a device */
  uint64_t failing_batch; /* this batch fails, unless it is 0 */
  uint64_t endless_batch; /* is not done until its worker is cancelled; 0 for none */
  bool generator_fails;
  int kill_at_step;      /* SIGKILL at this write, sync, rename or removal, counted from 1 */
  int disk_full_at_step; /* from this one on, writes and syncs find no space */
  /* Runs take this generator, which saves a test of many runs their warm-ups. */
  ktm_generator *generator;
} fault_plan;

extern fault_plan faults;
extern int file_steps;          /* so far */
extern atomic_bool has_stalled; /* a worker has come to the endless batch */

#endif
