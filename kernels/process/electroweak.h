/* The coupling of a lepton line to a quark line through a photon or a Z. */
#ifndef KTM_KERNELS_PROCESS_ELECTROWEAK_H
#define KTM_KERNELS_PROCESS_ELECTROWEAK_H

#include "kernels/math/lanes.h"

enum { KTM_LEFT, KTM_RIGHT };

/* Arrays over flavours are indexed by PDG code. */
typedef struct {
  ktm_constant z_mass2, z_mass_width;
  ktm_constant photon[KTM_FLAVOURS + 1];  /* e^2 Q_e Q_q */
  ktm_constant z[2][2][KTM_FLAVOURS + 1]; /* e^2 g_e g_q, by lepton and quark chirality */
  ktm_constant beam_weight[2];            /* in the sum over the chiralities of the lepton */
  ktm_constant mass[KTM_FLAVOURS + 1];    /* in the amplitudes */
} ktm_electroweak;

typedef struct {
  ktm_real re, im;
} ktm_complex;

/* The factor, in GeV^-2, between the lepton's and the quark's chiral vector currents. */
KTM_KERNEL ktm_complex boson_exchange(const ktm_electroweak *ew, ktm_real s, ktm_real flavour,
                                      int lepton, int quark) {
  KTM_ASSERT((lepton == KTM_LEFT || lepton == KTM_RIGHT) &&
             (quark == KTM_LEFT || quark == KTM_RIGHT));
  ktm_real off_shell = s - lane_constant(ew->z_mass2), width = lane_constant(ew->z_mass_width);
  ktm_real z =
      lane_gather(ew->z[lepton][quark], flavour) * (1 / (square(off_shell) + square(width)));
  ktm_complex exchange = {lane_gather(ew->photon, flavour) * (1 / s) + z * off_shell, -z * width};
  return exchange;
}

#endif
