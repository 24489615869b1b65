#include "host/backend/cuda/pace.h"

#include <math.h>

/* A watchdog ends a kernel after a few seconds, and the display stands still until then. */
static const double launch_seconds = 0.5, watched_launch_seconds = 0.1;
/* As if the device were one core. */
static const double slowest_speed = 1, most_growth = 16;

void ktm_pace_init(ktm_pace *pace, bool has_watchdog) {
  pace->seconds = has_watchdog ? watched_launch_seconds : launch_seconds;
  atomic_init(&pace->most_work, slowest_speed * pace->seconds);
}

double ktm_pace_portion(const ktm_pace *pace, double work) {
  return work / fmax(ceil(work / atomic_load(&pace->most_work)), 1);
}

/* A small launch leaves much of the device idle, so its speed is only a lower bound. */
void ktm_pace_learn(ktm_pace *pace, double work, double seconds) {
  const double fitting = work * pace->seconds / fmax(seconds, pace->seconds / most_growth);
  if (seconds > pace->seconds || fitting > atomic_load(&pace->most_work))
    atomic_store(&pace->most_work, fitting);
}
