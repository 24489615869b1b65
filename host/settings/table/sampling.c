#include "host/base/cores.h"
#include "host/base/isa.h"
#include "host/settings/enhancement.h"
#include "host/settings/table.h"

#include <math.h>

#define SMALLEST_Y_INI 1e-6
#define LARGEST_Y_INI 1

static const ktm_setting rows[] = {
    {KTM_SETTING("y-ini", REAL, sampling.y_ini), .initial = "10^-2.4", .min = SMALLEST_Y_INI,
     .max = LARGEST_Y_INI, .rival = "merging-scale", .placeholder = "Y",
     .commands = KTM_FOR_SAMPLING, .decides_events = true,
     .help = "Durham resolution that parts the matrix elements from the shower."},
    {KTM_SETTING("merging-scale", ENERGY, sampling.merging_scale),
     .initial_help = "energy * sqrt(y-ini)", .min = 0.01, .max = 1e4, .rival = "y-ini",
     .commands = KTM_FOR_SAMPLING, .decides_events = true,
     .help = "The same as a transverse momentum, Q1, in place of y-ini."},
    {KTM_SETTING("min-partons", INT, sampling.min_partons), .initial = "2", .min = 2,
     .max = KTM_MAX_PARTONS, .commands = KTM_FOR_SAMPLING, .decides_events = true,
     .help = "Fewest matrix-element partons."},
    {KTM_SETTING("max-partons", INT, sampling.max_partons), .initial = "6", .min = 2,
     .max = KTM_MAX_PARTONS, .commands = KTM_FOR_SAMPLING | KTM_FOR(RATES) | KTM_FOR(INFO),
     .decides_events = true, .help = "Most matrix-element partons."},
    {KTM_SETTING("seed", COUNT, sampling.seed), .initial = "1",
     .initial_help = "1; the file's for hadronize",
     .commands = KTM_FOR_SAMPLING | KTM_FOR(HADRONIZE), .decides_events = true,
     .shares_warm_up = true, .help = "Seed of the random numbers."},
    {KTM_SETTING("weighted", SWITCH, sampling.weighted), .commands = KTM_FOR_EVENTS,
     .decides_events = true, .help = "Skip the unweighting."},
    {KTM_SETTING("enhance", NAMES, sampling.enhance), .placeholder = "RULE,...",
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help =
         "Make rare events more often, with weights that undo it: 5=100 is 100 times more 5-parton "
         "events; hardest=2 and softest=2 enhance by that power of a nodal scale over Q1."},
    {KTM_SETTING("fixed-alpha-s", REAL, sampling.fixed_alpha_s),
     .initial_help = "0.118 for me, alpha_s(Q1) for xsec", .min = 1e-6, .max = 10,
     .commands = KTM_FOR(ME) | KTM_FOR(XSEC), .help = "The strong coupling in the amplitudes."},
    {KTM_SETTING("rel-error", REAL, sampling.rel_error), .initial = "1e-2", .min = 1e-6, .max = 1,
     .commands = KTM_FOR(XSEC), .help = "Relative error to reach in each row."},
    {KTM_SETTING("normalisation-error", REAL, sampling.normalisation_error),
     .initial_help = "1e-3, or what about a second of work gives", .min = 1e-6, .max = 1,
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Relative error to which the warm-up measures the cross section."},
    {KTM_SETTING("warm-up", FILE, sampling.warm_up), .commands = KTM_FOR_EVENTS,
     .help =
         "Store the warm-up in this file, or reuse it from there: for shards, and for later runs "
         "with the same physics. The events do not depend on it."},
    {KTM_SETTING("threads", INT, sampling.threads),
     .initial_help = "the cores that this process may use", .min = 1, .max = 4096,
     .commands = KTM_FOR_ALL, .help = "Most threads to use. The results do not depend on it."},
    {KTM_SETTING("processes", INT, sampling.processes), .initial_help = "threads", .min = 1,
     .max = 4096, .commands = KTM_FOR(HADRONIZE),
     .help = "Another name for threads. Each has a process of its own for Pythia."},
    {KTM_SETTING("backend", CHOICE, sampling.backend), .initial = "auto",
     .choices = "auto|cpu|cuda", .commands = KTM_FOR_SAMPLING | KTM_FOR(INFO),
     .help =
         "Where candidates are weighed. For a long run auto tries both, and says what it chose."},
    {KTM_SETTING("devices", NAMES, sampling.devices), .initial_help = "the first",
     .placeholder = "I,...", .commands = KTM_FOR_SAMPLING | KTM_FOR(INFO),
     .help = "The GPUs to use, numbered from 0."},
    {KTM_SETTING("isa", CHOICE, sampling.isa), .initial = "auto",
     .choices = "auto|scalar|baseline|avx2|avx512",
     .commands = KTM_FOR_SAMPLING | KTM_FOR(ME) | KTM_FOR(INFO),
     .help = "Instruction set on the CPU; auto takes the widest."},
    {KTM_SETTING("precision", CHOICE, sampling.precision), .initial = "double",
     .choices = "double|mixed", .commands = KTM_FOR_SAMPLING | KTM_FOR(INFO),
     .decides_events = true,
     .help = "With mixed, single precision is used where it leaves the distribution as it is."},
};

static ktm_status resolve_merging_scale(ktm_settings *settings, ktm_error *error) {
  ktm_sampling_settings *sampling = &settings->sampling;
  double energy = settings->process.energy;
  if (!ktm_settings_given(settings, "merging-scale")) {
    sampling->merging_scale = energy * sqrt(sampling->y_ini);
    return KTM_OK;
  }
  sampling->y_ini = pow(sampling->merging_scale / energy, 2);
  if (sampling->y_ini >= SMALLEST_Y_INI && sampling->y_ini <= LARGEST_Y_INI) return KTM_OK;
  return ktm_fail(
      error, KTM_BAD_INPUT, "merging-scale: %g GeV is out of range at this energy: %g to %g GeV",
      sampling->merging_scale, energy * sqrt(SMALLEST_Y_INI), energy * sqrt(LARGEST_Y_INI));
}

static ktm_status resolve(ktm_settings *settings, ktm_command command, ktm_error *error) {
  (void)command;
  ktm_sampling_settings *sampling = &settings->sampling;
  if (sampling->min_partons > sampling->max_partons)
    return ktm_fail(error, KTM_BAD_INPUT, "min-partons (%d) is above max-partons (%d)",
                    sampling->min_partons, sampling->max_partons);
  if (!ktm_isa_available(sampling->isa))
    return ktm_fail(error, KTM_BAD_INPUT, "isa: this processor has no %s",
                    ktm_isa_name(sampling->isa));
  ktm_enhancement enhancement;
  KTM_TRY(ktm_parse_enhancement(sampling->enhance, &enhancement, error));
  for (int partons = 2; partons <= KTM_MAX_PARTONS; partons++)
    if (enhancement.by_partons[partons] != 1 &&
        (partons < sampling->min_partons || partons > sampling->max_partons))
      return ktm_fail(error, KTM_BAD_INPUT, "enhance: this run has no events with %d partons",
                      partons);
  if (sampling->processes) sampling->threads = sampling->processes;
  if (!sampling->threads) sampling->threads = ktm_usable_cores(1);
  return resolve_merging_scale(settings, error);
}

const ktm_section ktm_sampling_section = KTM_SECTION("Matrix elements", rows, resolve);
