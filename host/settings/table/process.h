/* Settings of the beams and of the Standard Model. What follows from them is in host/process/. */
#ifndef KTM_HOST_SETTINGS_TABLE_PROCESS_H
#define KTM_HOST_SETTINGS_TABLE_PROCESS_H

#include "kernels/math/constant.h"
#include "kernels/math/precondition.h"

#include <stdbool.h>

/* Bit f stands for the flavour with PDG code f. */
typedef unsigned ktm_flavour_set;

typedef struct {
  const struct ktm_process *chosen; /* NULL for the default */
  double energy;
  double polarisation[2]; /* of each beam; +1 is right-handed */
  double beam_spread;     /* relative Gaussian width of each beam's energy */
  bool isr;
  double min_energy; /* of the partons together, with isr */
  double inverse_alpha, sin2_theta_w, z_mass, z_width;
  double alpha_s; /* at the Z mass */
  int alpha_s_loops;
  double charm_mass, bottom_mass;
  ktm_flavour_set massive_quarks; /* in the amplitudes */
  ktm_flavour_set flavours;       /* an event holds at least one matrix-element pair of these */
} ktm_process_settings;

/* The mass in the shower and in the event record. */
static inline double ktm_quark_mass(const ktm_process_settings *process, int flavour) {
  return flavour == KTM_BOTTOM ? process->bottom_mass
                               : (flavour == KTM_CHARM ? process->charm_mass : 0);
}

/* The mass in the amplitudes and their phase space. */
static inline double ktm_amplitude_mass(const ktm_process_settings *process, int flavour) {
  KTM_ASSERT(flavour >= 0);
  return flavour <= KTM_FLAVOURS && process->massive_quarks >> flavour & 1
             ? ktm_quark_mass(process, flavour)
             : 0;
}

#endif
