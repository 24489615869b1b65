/* An electron along +z and a positron. */
#ifndef KTM_HOST_PROCESS_EE_BEAMS_H
#define KTM_HOST_PROCESS_EE_BEAMS_H

#include "host/process/process.h"

ktm_collision ktm_ee_collision(const ktm_process_settings *settings);
ktm_energy_range ktm_ee_energies(const ktm_process_settings *settings);

/* Appends the photons that the beams radiated. */
int ktm_ee_to_laboratory(const ktm_hard_event *hard, ktm_particle *particles, int count);

#endif
