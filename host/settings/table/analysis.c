#include "host/settings/table.h"

static const ktm_setting rows[] = {
    {KTM_SETTING("min-jets", INT, analysis.min_jets), .min = 1, .max = 100,
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Keep events with at least this many jets after the shower."},
    {KTM_SETTING("max-jets", INT, analysis.max_jets), .min = 1, .max = 100,
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Keep events with at most this many jets after the shower."},
    {KTM_SETTING("jet-y-cut", REAL, analysis.jet_y_cut), .initial = "0.01", .min = 1e-8, .max = 1,
     .placeholder = "Y", .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Durham resolution of the jets that the cuts count."},
    {KTM_SETTING("jet-min-energy", ENERGY, analysis.jet_min_energy), .initial = "0", .max = 1e4,
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Least energy of a jet that counts."},
    {KTM_SETTING("jet-max-cos-theta", REAL, analysis.jet_max_cos_theta), .initial = "1", .max = 1,
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Largest absolute cosine of the angle to the beam of a jet that counts."},
    {KTM_SETTING("jet-level", CHOICE, hadrons.jet_level), .initial = "partons",
     .choices = "partons|hadrons", .commands = KTM_FOR_EVENTS, .decides_events = true,
     .of_hadrons = true,
     .help = "What the jets of the cuts are made of. For hadrons it needs hadronize."},
    {KTM_SETTING("reshower-share", REAL, analysis.reshower_share), .initial = "0.01", .max = 1,
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Share of the events that pass the cuts which may have the matrix-element partons of "
             "another, with a shower of their own. More is faster; 0 makes all independent."},
};

static ktm_status resolve(ktm_settings *settings, ktm_command command, ktm_error *error) {
  (void)command;
  const ktm_analysis_settings *cuts = &settings->analysis;
  if (cuts->max_jets && cuts->min_jets > cuts->max_jets)
    return ktm_fail(error, KTM_BAD_INPUT, "min-jets (%d) is above max-jets (%d)", cuts->min_jets,
                    cuts->max_jets);
  return KTM_OK;
}

const ktm_section ktm_analysis_section = KTM_SECTION("Cuts on jets", rows, resolve);
