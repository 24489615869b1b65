#include "commands.h"

#include <limits.h>
#include <string.h>

const cli_command cli_commands[] = {
    {"run", "[CARD.yaml]", "Make merged, showered, unweighted events", cli_run, KTM_COMMAND_RUN,
     .stops_gently = true},
    {"me", "FILE", "Print the squared amplitude of each point in a file, or in - for stdin", cli_me,
     KTM_COMMAND_ME, .max_files = 1},
    {"xsec", "[CARD.yaml]", "Integrate tree-level cross sections above y-ini", cli_xsec,
     KTM_COMMAND_XSEC, .stops_gently = true},
    {"rates", "[CARD.yaml]", "Print analytic NLL jet fractions", cli_rates,
     .id = KTM_COMMAND_RATES},
    {"compare", "[CARD.yaml]", "Compare weighting schemes on one sample", cli_compare,
     KTM_COMMAND_COMPARE, .stops_gently = true},
    {"analyse", "FILE...", "Fill histograms from event files", cli_analyse, KTM_COMMAND_ANALYSE,
     .max_files = INT_MAX, .stops_gently = true},
    {"merge", "FILE...", "Join the events, histograms and cross sections of shards", cli_merge,
     KTM_COMMAND_MERGE, .max_files = INT_MAX, .stops_gently = true},
    {"bench", "[CARD.yaml]", "Measure the throughput of each stage", cli_bench, KTM_COMMAND_BENCH,
     .stops_gently = true},
    {"info", "[CARD.yaml]", "Show the version, the back ends and the devices", cli_info,
     .id = KTM_COMMAND_INFO},
    {"hadronize", "FILE", "Turn the partons in a file, or in - for stdin, into hadrons",
     cli_hadronize, KTM_COMMAND_HADRONIZE, .max_files = 1, .stops_gently = true},
    {"plot", "...", "Plot histograms (Python)", .is_companion = true},
    {"lep", "...", "Compare with LEP data (Python)", .is_companion = true},
    {0}};

const cli_command *cli_find_command(const char *name) {
  if (strcmp(name, "analyze") == 0) name = "analyse";
  if (strcmp(name, "hadronise") == 0) name = "hadronize";
  for (const cli_command *command = cli_commands; command->name; command++)
    if (strcmp(name, command->name) == 0) return command;
  return NULL;
}

bool cli_command_reads(const cli_command *command, const ktm_setting_info *setting) {
  return !command->is_companion && setting->commands >> command->id & 1;
}
