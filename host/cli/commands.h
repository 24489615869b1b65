/* The table of subcommands. */
#ifndef KTM_HOST_CLI_COMMANDS_H
#define KTM_HOST_CLI_COMMANDS_H

#include "cli.h"

#define CLI_CARD_RULE                                                                              \
  "A card's keys are the long flags without the dashes. Flags override the card."
#define CLI_EXIT_STATUSES "0: done. 1: the work failed. 2: bad input. 128 + N: stopped by signal N."

typedef struct {
  const char *name, *operands, *summary;
  cli_handler *handler;
  ktm_command id;
  int max_files;     /* if not 0 it needs one, and takes a card only by the ending .yaml */
  bool stops_gently; /* it polls the monitor, and has something to close or report */
  bool is_companion; /* Python reads its arguments */
} cli_command;

/* Ends with a row that has no name. */
extern const cli_command cli_commands[];

/* NULL for an unknown name. */
const cli_command *cli_find_command(const char *name);

bool cli_command_reads(const cli_command *command, const ktm_setting_info *setting);

#endif
