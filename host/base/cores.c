#include "host/base/cores.h"

#include <sched.h>
#include <unistd.h>

int ktm_usable_cores(int local_ranks) {
  cpu_set_t mask;
  const int cores = sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : 1;
  /* Ranks that are not bound to cores of their own share those of the machine. */
  if (cores != sysconf(_SC_NPROCESSORS_ONLN)) return cores;
  return cores > local_ranks ? cores / local_ranks : 1;
}
