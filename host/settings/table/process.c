#include "host/settings/table.h"

#define FOR_AMPLITUDES (KTM_FOR_SAMPLING | KTM_FOR(ME))
#define FOR_COUPLING (KTM_FOR_SAMPLING | KTM_FOR(RATES))
#define FOR_BOTH (FOR_AMPLITUDES | KTM_FOR(RATES))

static const ktm_setting rows[] = {
    {KTM_SETTING("energy", ENERGY, process.energy), .initial = "91.1876", .min = 10, .max = 1e4,
     .commands = FOR_COUPLING, .decides_events = true, .help = "Centre-of-mass energy."},
    {KTM_SETTING("polarisation", PAIR, process.polarisation), .initial = "0,0", .min = -1, .max = 1,
     .placeholder = "P-,P+", .commands = FOR_AMPLITUDES, .decides_events = true,
     .help = "Polarisations of the electron and positron beams; +1 is right-handed."},
    {KTM_SETTING("beam-spread", REAL, process.beam_spread), .initial = "0", .max = 0.05,
     .commands = KTM_FOR_SAMPLING, .decides_events = true,
     .help = "Relative Gaussian width of each beam's energy."},
    {KTM_SETTING("isr", SWITCH, process.isr), .commands = KTM_FOR_SAMPLING, .decides_events = true,
     .help = "Let both beams radiate photons."},
    {KTM_SETTING("min-energy", ENERGY, process.min_energy),
     .initial_help = "energy / 10, kept between 10 and 50 GeV; at most energy / 2", .min = 1,
     .max = 1e4, .commands = KTM_FOR_SAMPLING, .decides_events = true,
     .help = "Least hadronic mass, with isr."},
    {KTM_SETTING("flavours", FLAVOURS, process.flavours), .initial = "d,u,s,c,b",
     .commands = FOR_COUPLING, .decides_events = true,
     .help = "Keep events with a matrix-element quark pair of one of these flavours."},
    {KTM_SETTING("massive-quarks", FLAVOURS, process.massive_quarks), .initial = "none",
     .choices = "c|b", .commands = FOR_BOTH, .decides_events = true,
     .help = "Quarks that have their mass in the amplitudes: b, or b,c."},
    {KTM_SETTING("alpha-s", REAL, process.alpha_s), .initial = "0.118", .min = 0.01, .max = 0.2,
     .commands = FOR_COUPLING, .decides_events = true,
     .help = "The strong coupling at the Z mass."},
    {KTM_SETTING("alpha-s-loops", INT, process.alpha_s_loops), .initial = "2", .min = 1, .max = 2,
     .commands = FOR_COUPLING, .decides_events = true,
     .help = "Loops in the running of the strong coupling."},
    {KTM_SETTING("inverse-alpha", REAL, process.inverse_alpha), .initial = "128.802", .min = 100,
     .max = 200, .commands = FOR_AMPLITUDES, .decides_events = true,
     .help = "One over the fixed electromagnetic coupling."},
    {KTM_SETTING("sin2-theta-w", REAL, process.sin2_theta_w), .initial = "0.23155", .min = 0.01,
     .max = 0.99, .commands = FOR_AMPLITUDES, .decides_events = true,
     .help = "Squared sine of the weak mixing angle."},
    {KTM_SETTING("z-mass", ENERGY, process.z_mass), .initial = "91.1876", .min = 10, .max = 1e4,
     .commands = FOR_BOTH, .decides_events = true, .help = "Mass of the Z."},
    {KTM_SETTING("z-width", ENERGY, process.z_width), .initial = "2.4952", .min = 0.01, .max = 1e3,
     .commands = FOR_AMPLITUDES, .decides_events = true, .help = "Width of the Z."},
    {KTM_SETTING("charm-mass", ENERGY, process.charm_mass), .initial = "1.5", .min = 0.5, .max = 3,
     .commands = FOR_BOTH, .decides_events = true, .help = "Mass of the c quark."},
    {KTM_SETTING("bottom-mass", ENERGY, process.bottom_mass), .initial = "4.8", .min = 3, .max = 10,
     .commands = FOR_BOTH, .decides_events = true, .help = "Mass of the b quark."},
};

static ktm_status resolve(ktm_settings *settings, ktm_command command, ktm_error *error) {
  (void)command;
  if (!settings->process.flavours)
    return ktm_fail(error, KTM_BAD_INPUT, "flavours: name at least one of d, u, s, c and b");
  return KTM_OK;
}

const ktm_section ktm_process_section = KTM_SECTION("Beams and model", rows, resolve);
