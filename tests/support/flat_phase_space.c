#include "tests/support/flat_phase_space.h"

#include "kernels/math/constant.h"

#include <gsl/gsl_randist.h>
#include <math.h>

void flat_point(gsl_rng *rng, int partons, double energy, ktm_momentum *momenta) {
  ktm_momentum sum = {0};
  for (ktm_momentum *q = momenta; q < momenta + partons; q++) {
    double x, y, z, e = -log(gsl_rng_uniform_pos(rng) * gsl_rng_uniform_pos(rng));
    gsl_ran_dir_3d(rng, &x, &y, &z);
    *q = (ktm_momentum){e, e * x, e * y, e * z};
    sum = (ktm_momentum){sum.e + q->e, sum.px + q->px, sum.py + q->py, sum.pz + q->pz};
  }
  double mass = sqrt(sum.e * sum.e - sum.px * sum.px - sum.py * sum.py - sum.pz * sum.pz);
  double scale = energy / mass;
  for (ktm_momentum *q = momenta; q < momenta + partons; q++) {
    double e = (sum.e * q->e - sum.px * q->px - sum.py * q->py - sum.pz * q->pz) / mass;
    double shift = (q->e + e) / (sum.e + mass);
    *q = (ktm_momentum){scale * e, scale * (q->px - shift * sum.px),
                        scale * (q->py - shift * sum.py), scale * (q->pz - shift * sum.pz)};
  }
}

double flat_volume_pb(int partons, double energy) {
  double s = energy * energy;
  double volume = pow(2 * KTM_PI, 4 - 3 * partons) * pow(KTM_PI / 2, partons - 1) *
                  pow(s, partons - 2) / (tgamma(partons) * tgamma(partons - 1));
  return KTM_PB_GEV2 * volume / (2 * s);
}
