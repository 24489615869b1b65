#include "host/settings/table.h"

static const ktm_setting rows[] = {
    {KTM_SETTING("scheme", NAMES, weighting.scheme), .initial = "ckkw", .placeholder = "NAME",
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "The weighting scheme that the events follow."},
    {KTM_SETTING("weights", NAMES, weighting.weights), .commands = KTM_FOR_EVENTS,
     .decides_events = true, .help = "Further schemes, each as a named weight on every event."},
    {KTM_SETTING("y-cut", NUMBERS, weighting.y_cut), .initial_help = "a grid", .min = 1e-8,
     .max = 1, .placeholder = "Y,...", .commands = KTM_FOR(RATES),
     .help = "Durham resolutions at which to give the jet fractions."},
};

const ktm_section ktm_weighting_section = KTM_SECTION("Weighting", rows, NULL);
