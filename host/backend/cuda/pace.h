/* Keeps a kernel's launches short, so that a stop and a display's watchdog never wait long.
 *
 * Work is counted in the model's rough seconds of one CPU core. The first launch suits the slowest
 * device, and later ones follow the times taken. Their sizes change no result. */
#ifndef KTM_HOST_BACKEND_CUDA_PACE_H
#define KTM_HOST_BACKEND_CUDA_PACE_H

#include <stdatomic.h>
#include <stdbool.h>

/* Engines share it. Of two that learn at once, either may win. */
typedef struct {
  double seconds;
  _Atomic double most_work;
} ktm_pace;

void ktm_pace_init(ktm_pace *pace, bool has_watchdog);
/* The next launch's part of the work that is left. Parts are equal, so the last is not small. */
double ktm_pace_portion(const ktm_pace *pace, double work);
void ktm_pace_learn(ktm_pace *pace, double work, double seconds);

#endif
