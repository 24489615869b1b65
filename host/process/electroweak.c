#include "host/process/electroweak.h"

/* (T3 - Q sin^2) / (sin cos). Only left-handed fermions have isospin. */
static double z_coupling(double isospin, double charge, int chirality, double sin2) {
  return ((chirality == KTM_LEFT ? isospin : 0) - charge * sin2) / sqrt(sin2 * (1 - sin2));
}

ktm_electroweak ktm_electroweak_of(const ktm_process_settings *process) {
  const double e2 = 4 * KTM_PI / process->inverse_alpha, sin2 = process->sin2_theta_w;
  KTM_ASSERT(e2 > 0 && sin2 > 0 && sin2 < 1 && process->z_width > 0);
  const double *polarisation = process->polarisation;
  ktm_electroweak ew = {
      .z_mass2 = ktm_constant_of(process->z_mass * process->z_mass),
      .z_mass_width = ktm_constant_of(process->z_mass * process->z_width),
      /* A left-handed electron annihilates only with a right-handed positron. */
      .beam_weight = {ktm_constant_of((1 - polarisation[0]) * (1 + polarisation[1]) / 4),
                      ktm_constant_of((1 + polarisation[0]) * (1 - polarisation[1]) / 4)}};
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++) {
    double isospin = flavour % 2 ? -0.5 : 0.5, charge = isospin + 1.0 / 6;
    ew.photon[flavour] = ktm_constant_of(-e2 * charge);
    ew.mass[flavour] = ktm_constant_of(ktm_amplitude_mass(process, flavour));
    for (int electron = KTM_LEFT; electron <= KTM_RIGHT; electron++)
      for (int quark = KTM_LEFT; quark <= KTM_RIGHT; quark++)
        ew.z[electron][quark][flavour] = ktm_constant_of(e2 * z_coupling(-0.5, -1, electron, sin2) *
                                                         z_coupling(isospin, charge, quark, sin2));
  }
  return ew;
}
