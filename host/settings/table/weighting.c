#include "host/settings/table.h"
#include "ktmerge/rates.h"

static const ktm_setting rows[] = {
    {KTM_SETTING("scheme", NAMES, weighting.scheme), .initial = KTM_DEFAULT_SCHEME,
     .placeholder = "NAME", .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "The weighting scheme that the events follow, such as ckkw, ckkw-cmw or apacic. "
             "compare takes several."},
    {KTM_SETTING("weights", NAMES, weighting.weights), .commands = KTM_FOR_EVENTS,
     .decides_events = true,
     .help = "Further schemes, or variations such as mur=2, nodal=0.5 and alpha-s=0.12, each as a "
             "named weight on every event."},
    {KTM_SETTING("highest-multiplicity", SWITCH, weighting.highest_multiplicity),
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "With max-partons partons, veto the shower and end the Sudakov factors at the softest "
             "node. Some schemes always do."},
    {KTM_SETTING("rescale", CHOICE, weighting.rescale), .initial = "none",
     .choices = "none|born|nlo", .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Rescale each weight's cross section to Born, or to Born (1 + alpha_s / pi)."},
    {KTM_SETTING("kappa", NUMBERS, weighting.kappa), .initial = "1", .min = 1e-6, .max = 100,
     .placeholder = "K3,K4,...", .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "apacic takes its n-parton rate at alpha_s(kappa_n Q^2). The last value also serves "
             "higher n."},
    {KTM_SETTING("y-cut", NUMBERS, weighting.y_cut),
     .initial_help = "a grid for rates, 0.001,0.01 for compare", .min = 1e-8, .max = 1,
     .placeholder = "Y,...", .commands = KTM_FOR(RATES) | KTM_FOR(COMPARE),
     .help = "Durham resolutions at which to give the jet fractions."},
    {KTM_SETTING("jets", INT, weighting.jets), .initial_help = "max-partons, and at least 4",
     .min = 2, .max = KTM_MAX_JETS, .commands = KTM_FOR(RATES),
     .help = "Most jets for which to give the fraction."},
    {KTM_SETTING("scan-y-ini", NUMBERS, weighting.scan_y_ini), .min = 1e-6, .max = 1,
     .placeholder = "Y,...", .commands = KTM_FOR(COMPARE),
     .help = "Repeat the comparison at each of these values of y-ini."},
    {KTM_SETTING("scan-max-partons", NUMBERS, weighting.scan_max_partons), .min = 2,
     .max = KTM_MAX_PARTONS, .placeholder = "N,...", .commands = KTM_FOR(COMPARE),
     .help = "Repeat the comparison at each of these values of max-partons."},
    {KTM_SETTING("report", FILE, weighting.report), .initial = "compare.html",
     .commands = KTM_FOR(COMPARE), .help = "HTML page with the tables and ratio plots, or 'none'."},
};

static ktm_status resolve(ktm_settings *settings, ktm_command command, ktm_error *error) {
  (void)command;
  (void)error;
  if (!settings->weighting.jets)
    settings->weighting.jets =
        settings->sampling.max_partons > 4 ? settings->sampling.max_partons : 4;
  return KTM_OK;
}

const ktm_section ktm_weighting_section = KTM_SECTION("Weighting", rows, resolve);
