#include "host/base/cores.h"

#include "host/base/cgroup.h"

#include <errno.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <unistd.h>

enum { MOST_CPUS = 1 << 20 };

/* The kernel refuses a mask that is shorter than its own, and cpu_set_t ends at 1024. */
static double bound_cores(void) {
  for (size_t cpus = CPU_SETSIZE; cpus <= MOST_CPUS; cpus *= 2) {
    cpu_set_t *mask = CPU_ALLOC(cpus);
    if (!mask) break;
    const size_t bytes = CPU_ALLOC_SIZE(cpus);
    const int count = sched_getaffinity(0, bytes, mask) == 0 ? CPU_COUNT_S(bytes, mask) : 0;
    const bool too_short = !count && errno == EINVAL;
    CPU_FREE(mask);
    if (count) return count;
    if (!too_short) break;
  }
  return INFINITY;
}

int ktm_usable_cores_under(const char *root, int local_ranks) {
  /* Rounded up, because one thread could not use a quota of 1.5. */
  const double shared = fmin((double)sysconf(_SC_NPROCESSORS_ONLN), ceil(ktm_cgroup_cores(root)));
  return (int)fmax(1, fmin(bound_cores(), shared / fmax(1, local_ranks)));
}

int ktm_usable_cores(int local_ranks) {
  return ktm_usable_cores_under("", local_ranks);
}
