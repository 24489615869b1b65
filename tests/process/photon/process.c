#include "tests/process/photon/process.h"

#include "host/process/electroweak.h"
#include "tests/process/photon/steps.h"

#include <stdlib.h>

enum { MUON = 13 };

const double luminosity[INITIAL_STATES][POINTS] = {{0.01, 0.1, 0.3, 0.5}, {0.02, 0.2, 0, 0.05}};

static ktm_status resolve(ktm_settings *settings, ktm_error *error) {
  if (settings->process.isr)
    return ktm_fail(error, KTM_BAD_INPUT, "isr has no meaning for these beams");
  settings->sampling.min_partons = settings->sampling.max_partons =
      ktm_process_of(&settings->process)->born_partons;
  return KTM_OK;
}

static ktm_collision collision(const ktm_process_settings *settings) {
  return (ktm_collision){{{MUON, -MUON}, {settings->energy / 2, settings->energy / 2}}, KTM_PHOTON};
}

static ktm_energy_range energies(const ktm_process_settings *settings) {
  return (ktm_energy_range){.lowest = settings->energy / POINTS,
                            .highest = settings->energy,
                            .widened_by = "a luminosity spectrum"};
}

static ktm_born_term born(const ktm_process_settings *settings) {
  return (ktm_born_term){
      .measured_with = energies(settings).widened_by, .mass_factor = 1, .first_order = 1};
}

static ktm_status parameters_alloc(const ktm_process_settings *settings,
                                   ktm_mass_threshold threshold,
                                   ktm_process_parameters **parameters, ktm_error *error) {
  (void)threshold;
  const size_t bytes = sizeof(photon_parameters) + sizeof(ktm_constant[INITIAL_STATES][POINTS]);
  photon_parameters *own = malloc(bytes);
  if (!own) return ktm_out_of_memory(error);
  *own = (photon_parameters){.header.bytes = bytes,
                             .couplings = ktm_electroweak_of(settings),
                             .energy = ktm_constant_of(settings->energy),
                             .points = POINTS};
  memset(own->couplings.z, 0, sizeof own->couplings.z);
  ktm_constant *table = (ktm_constant *)(own + 1);
  for (int i = 0; i < INITIAL_STATES * POINTS; i++)
    table[i] = ktm_constant_of(luminosity[i / POINTS][i % POINTS]);
  *parameters = &own->header;
  return KTM_OK;
}

static int list_channels(const ktm_settings *settings,
                         ktm_channel_spec channels[KTM_MAX_CHANNELS]) {
  const int partons = settings->sampling.max_partons;
  for (int i = 0; i < INITIAL_STATES; i++)
    channels[i] = (ktm_channel_spec){.initial_state = i,
                                     .partons = partons,
                                     .pairs = partons / 2,
                                     .trace_cells = 1,
                                     .amplitude = {.partons = 2, .pairs = 1},
                                     .adapts_initial_state = true,
                                     .empty_without = -1,
                                     .candidate_seconds = 1e-7};
  return INITIAL_STATES;
}

/* Both beams lose as much, so there is no boost. */
static int to_laboratory(const ktm_hard_event *hard, ktm_particle *particles, int count) {
  const double lost = hard->beam_energy[0] * (1 - hard->beam_fraction[0]);
  if (lost == 0) return 0;
  particles[count] = (ktm_particle){.momentum = {lost, 0, 0, lost}, .id = KTM_PHOTON};
  particles[count + 1] = (ktm_particle){.momentum = {lost, 0, 0, -lost}, .id = KTM_PHOTON};
  return 2;
}

/* One lane serves every instruction set. */
extern const ktm_cpu_loops ktm_photon_loops_scalar;
#define LOOPS (&ktm_photon_loops_scalar)

const ktm_process photon_process = {.name = "photon",
                                    .born_partons = 2,
                                    .loops = {NULL, LOOPS, LOOPS, LOOPS, LOOPS},
                                    .resolve = resolve,
                                    .collision = collision,
                                    .energies = energies,
                                    .born = born,
                                    .parameters_alloc = parameters_alloc,
                                    .list_channels = list_channels,
                                    .to_laboratory = to_laboratory};
