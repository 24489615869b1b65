/* e+e- -> photon or Z -> partons: docs/method.md. */
#include "host/process/ee/beams.h"
#include "host/process/ee/born.h"
#include "host/process/ee/point.h"
#include "host/process/ee/radiation.h"
#include "host/process/ee/settings.h"
#include "host/process/electroweak.h"

#include <stdlib.h>

/* In proportion to their Born cross sections. */
static void share_flavours(ktm_ee_parameters *ee, int pairs) {
  /* Radiative return makes the mix of flavours that of the Z pole, in part. */
  const ktm_electroweak *ew = &ee->electroweak;
  const double s[2] = {square(ee->energy.value), ew->z_mass2.value};
  double share[KTM_FLAVOURS + 1] = {0}, total = 0;
  for (int f = 1; f <= KTM_FLAVOURS; f++) {
    for (int i = 0; i < (ee->isr && s[1] < s[0] ? 2 : 1); i++)
      share[f] += ktm_ee_born_strength(ew, s[i], f) / ktm_ee_born_strength(ew, s[i], 1);
    /* An unwanted quark at the boson needs a wanted pair from a gluon. */
    if (ee->wanted[f].value == 0) share[f] *= (pairs - 1) / (double)KTM_FLAVOURS;
    total += share[f];
  }
  for (int f = 1; f <= KTM_FLAVOURS; f++)
    ee->flavour_share[pairs][f] = ktm_constant_of(share[f] / total);
}

static ktm_status parameters_alloc(const ktm_process_settings *settings,
                                   ktm_mass_threshold threshold,
                                   ktm_process_parameters **parameters, ktm_error *error) {
  ktm_ee_parameters *ee = malloc(sizeof *ee);
  if (!ee) return ktm_out_of_memory(error);
  *ee = (ktm_ee_parameters){.header.bytes = sizeof *ee,
                            .electroweak = ktm_electroweak_of(settings),
                            .energy = ktm_constant_of(settings->energy),
                            .min_energy = ktm_constant_of(settings->min_energy),
                            .beam_spread = ktm_constant_of(settings->beam_spread),
                            .massive = settings->massive_quarks != 0,
                            .spread = settings->beam_spread > 0,
                            .isr = settings->isr};
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++) {
    ee->threshold_mass[flavour] = ktm_constant_of(threshold == KTM_HOLD_SHOWER_MASSES
                                                      ? ktm_quark_mass(settings, flavour)
                                                      : ktm_amplitude_mass(settings, flavour));
    ee->wanted[flavour] = ktm_constant_of(settings->flavours >> flavour & 1);
  }
  for (int pairs = 1; pairs <= KTM_MAX_PAIRS; pairs++)
    share_flavours(ee, pairs);
  if (ee->isr) ktm_tabulate_radiation(ee, ktm_ee_energies(settings).highest);
  *parameters = &ee->header;
  return KTM_OK;
}

static double candidate_seconds(int partons, bool isr) {
  return (partons > 2 ? 33e-9 * partons : 24e-9) + (isr ? 60e-9 : 0);
}

/* Massless partons that fit still fit when a gluon is taken away, or a pair becomes gluons. So a
 * channel needs the latest before it that has one pair. */
static int list_channels(const ktm_settings *settings,
                         ktm_channel_spec channels[KTM_MAX_CHANNELS]) {
  const ktm_sampling_settings *sampling = &settings->sampling;
  KTM_ASSERT(sampling->min_partons >= 2 && sampling->max_partons <= KTM_MAX_PARTONS);
  const bool massive = settings->process.massive_quarks, isr = settings->process.isr;
  int count = 0, with_one_pair = -1;
  for (int partons = sampling->min_partons; partons <= sampling->max_partons; partons++)
    for (int pairs = 1; 2 * pairs <= partons; pairs++, count++) {
      channels[count] =
          (ktm_channel_spec){.partons = partons,
                             .pairs = pairs,
                             .trace_cells = 1 + (partons > 2 ? ktm_chain_cells(partons) : 0),
                             .amplitude = {partons, pairs, massive},
                             .adapts_initial_state = isr,
                             .empty_without = massive ? -1 : with_one_pair,
                             .candidate_seconds = candidate_seconds(partons, isr)};
      if (pairs == 1) with_one_pair = count;
    }
  return count;
}

static const ktm_scenario scenarios[] = {
    {"massless partons", KTM_MAX_PARTONS, "{y-ini: 0.001, scheme: ckkw}"},
    {"the shower's weights", 6, "{scheme: matched, enhance: hardest=1}"},
    {"masses, polarised beams and their radiation", 6,
     "{scheme: ckkw-highest, energy: 240, isr: true, beam-spread: 0.01, "
     "polarisation: '-0.8,0.3', massive-quarks: 'b,c'}"},
};

KTM_DECLARE_FOR_EACH_ISA(const ktm_cpu_loops, ktm_ee_loops);

const ktm_process ktm_process_ee = {.name = "ee",
                                    .born_partons = 2,
                                    .loops = KTM_ADDRESS_FOR_EACH_ISA(ktm_ee_loops),
                                    .resolve = ktm_ee_resolve,
                                    .collision = ktm_ee_collision,
                                    .energies = ktm_ee_energies,
                                    .born = ktm_ee_born_term,
                                    .parameters_alloc = parameters_alloc,
                                    .list_channels = list_channels,
                                    .to_laboratory = ktm_ee_to_laboratory,
                                    .points = &ktm_ee_points,
                                    .quark_pair_source = ktm_ee_quark_pair_source,
                                    .scenarios = scenarios,
                                    .scenario_count = sizeof scenarios / sizeof *scenarios};
