#include "host/process/ee/beams.h"

/* The energy of a collision is within this many beam spreads of the nominal one: the 32-bit
 * Box-Muller radius ends at 6.7, and two beams share it. */
static const double spread_reach = 5;

ktm_collision ktm_ee_collision(const ktm_process_settings *settings) {
  return ktm_default_collision(settings->energy / 2);
}

ktm_energy_range ktm_ee_energies(const ktm_process_settings *settings) {
  return (ktm_energy_range){
      .lowest = settings->isr ? settings->min_energy
                              : settings->energy * (1 - spread_reach * settings->beam_spread),
      .highest = settings->energy * (1 + spread_reach * settings->beam_spread),
      .fixed = !settings->isr && settings->beam_spread == 0,
      .widened_by = settings->isr ? "isr" : NULL};
}

/* From the partons' rest frame to the laboratory: the beams that made them add up to their sum. */
static void boost_along_beam(const ktm_hard_event *hard, ktm_particle *particles, int count) {
  const double electron = hard->beam_energy[0] * hard->beam_fraction[0];
  const double positron = hard->beam_energy[1] * hard->beam_fraction[1];
  if (electron == positron) return;
  const double gamma = (electron + positron) / hard->energy;
  const double gamma_beta = (electron - positron) / hard->energy;
  for (int i = 0; i < count; i++) {
    const ktm_momentum p = particles[i].momentum;
    particles[i].momentum.e = gamma * p.e + gamma_beta * p.pz;
    particles[i].momentum.pz = gamma * p.pz + gamma_beta * p.e;
  }
}

/* Returns how many. */
static int add_photons(const ktm_hard_event *hard, ktm_particle *photons) {
  int count = 0;
  for (int beam = 0; beam < 2; beam++) {
    const double energy = hard->beam_energy[beam] * (1 - hard->beam_fraction[beam]);
    if (energy > 0)
      photons[count++] =
          (ktm_particle){.momentum = {energy, 0, 0, beam ? -energy : energy}, .id = KTM_PHOTON};
  }
  return count;
}

int ktm_ee_to_laboratory(const ktm_hard_event *hard, ktm_particle *particles, int count) {
  KTM_ASSERT(hard->energy > 0);
  boost_along_beam(hard, particles, count);
  return add_photons(hard, particles + count);
}
