#include "host/settings/table.h"

#define FOR_WRITERS (KTM_FOR(RUN) | KTM_FOR(MERGE))
#define FOR_HISTOGRAMS (FOR_WRITERS | KTM_FOR(COMPARE) | KTM_FOR(ANALYSE))

static const ktm_setting rows[] = {
    {KTM_SETTING("events", COUNT, run.events), .letter = 'n', .initial = "100k", .min = 1,
     .max = 1e15, .rival = "luminosity", .commands = KTM_FOR_EVENTS,
     .help = "Number of events: 1000000, 1e6 or 1M."},
    {KTM_SETTING("luminosity", REAL, run.luminosity), .min = 1e-12, .max = 1e12, .rival = "events",
     .placeholder = "INV_PB", .commands = KTM_FOR(RUN),
     .help = "Integrated luminosity in 1/pb, in place of events."},
    {KTM_SETTING("output", FILES, run.outputs), .letter = 'o', .initial = "events.lhe.gz",
     .commands = FOR_WRITERS,
     .help = "Event file: .lhe or .hepmc, each also with .gz or .zst, or .h5. '-' is LHE on "
             "stdout, and 'none' writes no events. May be repeated."},
    {KTM_SETTING("events-per-file", COUNT, run.events_per_file), .initial_help = "one file",
     .min = 1, .max = 1e15, .commands = FOR_WRITERS,
     .help = "Split each output into files of this many events."},
    {KTM_SETTING("histograms", FILE, run.histograms), .commands = FOR_HISTOGRAMS,
     .help = "YODA file of histograms, for every weight."},
    {KTM_SETTING("shard", TEXT, run.shard), .initial = "1/1", .placeholder = "I/N",
     .commands = KTM_FOR(RUN), .help = "Make part I (from 1) of a run in N parts."},
    {KTM_SETTING("resume", SWITCH, run.resume), .commands = KTM_FOR(RUN),
     .help = "Go on from where this run stopped."},
    {KTM_SETTING("force", SWITCH, run.force), .commands = FOR_HISTOGRAMS,
     .help = "Overwrite files that exist."},
};

const ktm_section ktm_run_section = KTM_SECTION("Size and output", rows, NULL);
