/* Beams that cross at an angle. Each is tilted by half of it towards +x, so the collision moves
 * along x with beta gamma = tan(angle / 2), and keeps its energy in its own frame. That is the
 * convention of FCC-ee's software (github.com/HEP-FCC/FCCeePhysicsPerformance, General/README.md).
 */
#ifndef KTM_HOST_EVENT_CROSSING_H
#define KTM_HOST_EVENT_CROSSING_H

#include "ktmerge/event.h"

#include <math.h>

/* A boost along x. */
typedef struct {
  double gamma, beta_gamma;
} ktm_crossing;

static inline ktm_crossing ktm_crossing_with(double beta_gamma) {
  return (ktm_crossing){sqrt(1 + beta_gamma * beta_gamma), beta_gamma};
}

static inline ktm_crossing ktm_crossing_at(double full_angle) {
  return ktm_crossing_with(tan(full_angle / 2));
}

static inline ktm_crossing ktm_crossing_undone(ktm_crossing crossing) {
  return (ktm_crossing){crossing.gamma, -crossing.beta_gamma};
}

/* For an energy and px, or a time and x. */
static inline void ktm_cross(ktm_crossing crossing, double *time_like, double *along_x) {
  const double t = *time_like, x = *along_x;
  *time_like = crossing.gamma * t + crossing.beta_gamma * x;
  *along_x = crossing.gamma * x + crossing.beta_gamma * t;
}

static inline void ktm_cross_particles(ktm_crossing crossing, ktm_particle *particles, int count) {
  for (int i = 0; crossing.beta_gamma != 0 && i < count; i++)
    ktm_cross(crossing, &particles[i].momentum.e, &particles[i].momentum.px);
}

#endif
