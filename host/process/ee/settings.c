#include "host/process/ee/settings.h"

#include <math.h>

/* This was the default in release 0.1.0. */
static double uncapped_min_energy(const ktm_process_settings *process) {
  return fmax(process->energy / 10, fmin(10, process->energy / 2));
}

/* It stays well below the Z, because at high energies the return to it is most of the rate. */
static double default_min_energy(const ktm_process_settings *process) {
  const double below_z = fmin(50, 0.55 * process->z_mass);
  return fmin(uncapped_min_energy(process), below_z);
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

bool ktm_ee_take_earlier_defaults(const ktm_settings *given, ktm_settings *resolved,
                                  ktm_error *warning) {
  ktm_process_settings *process = &resolved->process;
  if (!process->isr || ktm_settings_given(given, "min-energy")) return false;
  process->min_energy = uncapped_min_energy(process);
  ktm_record_error(
      warning, KTM_OK,
      "this run was begun with min-energy %g GeV, the default of release 0.1.0, and keeps it. "
      "Above the Z mass that drops the return to the Z; force makes the sample again",
      process->min_energy);
  return true;
}
