#include "host/settings/table.h"

#include "host/base/names.h"
#include "host/base/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define FOR_WRITERS (KTM_FOR(RUN) | KTM_FOR(MERGE))
#define FOR_HISTOGRAMS (FOR_WRITERS | KTM_FOR(COMPARE) | KTM_FOR(ANALYSE) | KTM_FOR(HADRONIZE))

static const ktm_setting rows[] = {
    {KTM_SETTING("events", COUNT, run.events), .letter = 'n', .initial = "100k", .min = 1,
     .max = KTM_MAX_EVENTS, .rival = "luminosity", .commands = KTM_FOR_EVENTS,
     .decides_events = true, .shares_warm_up = true,
     .help = "Number of events: 1000000, 1e6 or 1M."},
    {KTM_SETTING("luminosity", REAL, run.luminosity), .min = 1e-12, .max = 1e12, .rival = "events",
     .placeholder = "INV_PB", .commands = KTM_FOR(RUN), .decides_events = true,
     .shares_warm_up = true, .help = "Integrated luminosity in 1/pb, in place of events."},
    {KTM_SETTING("output", FILES, run.outputs), .letter = 'o', .initial = "events.lhe.gz",
     .initial_help = "events.lhe.gz; hadrons.hepmc.gz for hadrons",
     .commands = FOR_WRITERS | KTM_FOR(HADRONIZE),
     .help = "Event file: .lhe or .hepmc, each also with .gz or .zst, or .h5. '-' is LHE on "
             "stdout, and 'none' writes no events. May be repeated."},
    {KTM_SETTING("events-per-file", COUNT, run.events_per_file), .initial_help = "one file",
     .min = 1, .max = KTM_MAX_EVENTS, .commands = FOR_WRITERS,
     .help = "Split each event file into NAME.0001.EXT and so on, of this many events each."},
    {KTM_SETTING("histograms", FILE, run.histograms), .commands = FOR_HISTOGRAMS,
     .help = "YODA file of histograms, for every weight. analyse writes histograms.yoda unless "
             "told otherwise."},
    {KTM_SETTING("shard", TEXT, run.shard), .initial = "1/1", .placeholder = "I/N",
     .commands = KTM_FOR(RUN), .decides_events = true, .shares_warm_up = true,
     .help = "Make part I (from 1) of a run in N parts."},
    {KTM_SETTING("resume", SWITCH, run.resume), .commands = KTM_FOR(RUN),
     .help = "Go on from where this run stopped; start it if it has not begun."},
    {KTM_SETTING("checkpoint-seconds", REAL, run.checkpoint_seconds), .initial = "10", .min = 0,
     .max = 1e6, .placeholder = "S", .commands = KTM_FOR(RUN),
     .help = "Time between checkpoints: the most work that a killed run loses."},
    {KTM_SETTING("force", SWITCH, run.force), .commands = FOR_HISTOGRAMS,
     .help = "Overwrite files that exist."},
};

static ktm_status resolve_shard(ktm_settings *settings, ktm_error *error) {
  ktm_run_settings *run = &settings->run;
  char index[32], count[32], rest;
  if (sscanf(run->shard, " %31[^/ ] / %31s %c", index, count, &rest) != 2 ||
      !ktm_count_from_text(index, &run->shard_index) ||
      !ktm_count_from_text(count, &run->shard_count))
    return ktm_fail(error, KTM_BAD_INPUT, "shard: '%s' is not I/N, such as 3/100", run->shard);
  if (run->shard_index < 1 || run->shard_index > run->shard_count)
    return ktm_fail(error, KTM_BAD_INPUT, "shard: in '%s', I must lie between 1 and N", run->shard);
  /* One spelling, so that equal shards have equal headers. */
  char text[64];
  snprintf(text, sizeof text, "%" PRIu64 "/%" PRIu64, run->shard_index, run->shard_count);
  run->shard = ktm_settings_keep(settings, text);
  return run->shard ? KTM_OK : ktm_out_of_memory(error);
}

static bool is_an_output(const ktm_settings *settings, const char *path) {
  for (int i = 0; i < settings->run.outputs.count; i++)
    if (strcmp(path, settings->run.outputs.item[i]) == 0) return true;
  return strcmp(path, settings->run.histograms) == 0 ||
         strcmp(path, settings->weighting.report) == 0;
}

static ktm_status resolve(ktm_settings *settings, ktm_command command, ktm_error *error) {
  (void)command;
  if (settings->run.luminosity > 0 && settings->sampling.weighted)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "luminosity: a weighted event stands for no fixed luminosity; give events");
  const char **warm_up = &settings->sampling.warm_up;
  if (ktm_same_name(*warm_up, "none")) *warm_up = "";
  if (**warm_up && is_an_output(settings, *warm_up))
    return ktm_fail(error, KTM_BAD_INPUT, "warm-up: %s is also an output", *warm_up);
  return resolve_shard(settings, error);
}

const ktm_section ktm_run_section = KTM_SECTION("Size and output", rows, resolve);
