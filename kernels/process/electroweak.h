/* The coupling of the beams to a quark line through a photon or a Z. */
#ifndef KTM_KERNELS_PROCESS_ELECTROWEAK_H
#define KTM_KERNELS_PROCESS_ELECTROWEAK_H

#include "kernels/math/lanes.h"

enum { KTM_LEFT, KTM_RIGHT };

/* Arrays over flavours are indexed by PDG code. */
typedef struct {
  ktm_constant z_mass2, z_mass_width;
  ktm_constant photon[KTM_FLAVOURS + 1];  /* e^2 Q_e Q_q */
  ktm_constant z[2][2][KTM_FLAVOURS + 1]; /* e^2 g_e g_q, by electron and quark chirality */
  ktm_constant beam_weight[2];            /* share of collisions with each electron chirality */
  ktm_constant mass[KTM_FLAVOURS + 1];    /* in the amplitudes */
} ktm_electroweak;

typedef struct {
  ktm_real re, im;
} ktm_complex;

/* The factor, in GeV^-2, between the electron's and the quark's chiral vector currents. */
KTM_KERNEL ktm_complex boson_exchange(const ktm_electroweak *ew, ktm_real s, ktm_real flavour,
                                      int electron, int quark) {
  ktm_real off_shell = s - lane_constant(ew->z_mass2), width = lane_constant(ew->z_mass_width);
  ktm_real z =
      lane_gather(ew->z[electron][quark], flavour) * (1 / (square(off_shell) + square(width)));
  ktm_complex exchange = {lane_gather(ew->photon, flavour) * (1 / s) + z * off_shell, -z * width};
  return exchange;
}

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
