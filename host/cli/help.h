/* Help, from the tables of subcommands and of settings. */
#ifndef KTM_HOST_CLI_HELP_H
#define KTM_HOST_CLI_HELP_H

#include "commands.h"

#include <stdio.h>

void cli_print_overview(FILE *file);
void cli_print_help(const cli_command *command);
/* A subcommand's help, or a page of manual.h. False for an unknown topic. */
bool cli_print_topic(const char *topic);

#endif
