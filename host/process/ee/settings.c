#include "host/process/ee/settings.h"

#include <math.h>

/* It stays well below the Z, because at high energies the return to it is most of the rate. */
static double default_min_energy(const ktm_process_settings *process) {
  const double below_z = fmin(50, 0.55 * process->z_mass);
  return fmin(fmax(process->energy / 10, fmin(10, process->energy / 2)), below_z);
}

ktm_status ktm_ee_resolve(ktm_settings *settings, ktm_error *error) {
  ktm_process_settings *process = &settings->process;
  if (process->polarisation[0] * process->polarisation[1] == 1)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "polarisation: beams of one and the same helicity do not annihilate");
  if (!process->isr && process->min_energy > 0)
    return ktm_fail(error, KTM_BAD_INPUT, "min-energy has no meaning without isr");
  if (process->min_energy >= process->energy)
    return ktm_fail(error, KTM_BAD_INPUT, "min-energy (%g GeV) must be below energy (%g GeV)",
                    process->min_energy, process->energy);
  if (process->isr && process->min_energy == 0) process->min_energy = default_min_energy(process);
  return KTM_OK;
}
