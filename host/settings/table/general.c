#include "host/settings/table.h"
#include "host/settings/tunes.h"

static const ktm_setting rows[] = {
    {KTM_SETTING("tune", CHOICE, general.tune), .initial = "none",
     .initial_help = "none; lep with --hadronize; the file's for hadronize",
     .choices = KTM_TUNE_NAMES, .commands = KTM_FOR_EVENTS | KTM_FOR(HADRONIZE),
     .decides_events = true, .shares_warm_up = true,
     .help = "A named set of values. Keys that you give win over it."},
    {KTM_SETTING("self-test", SWITCH, general.self_test), .commands = KTM_FOR(INFO),
     .help = "Check each chosen GPU against the CPU, in every channel."},
    {KTM_SETTING("json", SWITCH, general.json), .commands = KTM_FOR_ALL,
     .help = "Print the result as one JSON object on stdout."},
    {KTM_SETTING("quiet", SWITCH, general.quiet), .letter = 'q', .commands = KTM_FOR_ALL,
     .help = "Print no notes and no progress. Warnings still appear."},
};

const ktm_section ktm_general_section = KTM_SECTION("General", rows, NULL);
