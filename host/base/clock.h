#ifndef KTM_HOST_BASE_CLOCK_H
#define KTM_HOST_BASE_CLOCK_H

#include <time.h>

/* Wall-clock seconds from an arbitrary start. */
static inline double ktm_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* For pthread_cond_timedwait. */
static inline struct timespec ktm_deadline_in(double seconds) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  const long long nanoseconds = now.tv_nsec + (long long)(1e9 * seconds), billion = 1000000000;
  return (struct timespec){now.tv_sec + nanoseconds / billion, nanoseconds % billion};
}

#endif
