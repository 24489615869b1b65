/* The Born term of e+e- -> q qbar, for massless quarks. The host uses it too. */
#ifndef KTM_KERNELS_PROCESS_EE_BORN_H
#define KTM_KERNELS_PROCESS_EE_BORN_H

#include "kernels/process/electroweak.h"

/* The massless Born |M|^2 is forward (1 + cos)^2 + backward (1 - cos)^2, with the angle between
 * electron and quark. */
typedef struct {
  ktm_real forward, backward;
} ktm_born;

KTM_KERNEL ktm_born born_strengths(const ktm_electroweak *ew, ktm_real s, ktm_real flavour) {
  ktm_real strength[2] = {lane_of(0), lane_of(0)};
  KTM_UNROLL
  for (int chiralities = 0; chiralities < 4; chiralities++) {
    int electron = chiralities >> 1, quark = chiralities & 1;
    ktm_complex exchange = boson_exchange(ew, s, flavour, electron, quark);
    strength[electron ^ quark] += lane_constant(ew->beam_weight[electron]) *
                                  (square(s * exchange.re) + square(s * exchange.im));
  }
  ktm_born born = {KTM_C(KTM_CA) * strength[0], KTM_C(KTM_CA) * strength[1]};
  return born;
}

/* The average of the Born |M|^2 over angles. */
KTM_KERNEL ktm_real mean_born(ktm_born born) {
  return KTM_C(4.0 / 3) * (born.forward + born.backward);
}

/* The Born cross section in pb: flux 1 / (2 s) and phase space 1 / (8 pi). */
KTM_KERNEL ktm_real born_pb(ktm_born born, ktm_real s) {
  return mean_born(born) * KTM_C(KTM_PB_GEV2 / (16 * KTM_PI)) / s;
}

#endif
