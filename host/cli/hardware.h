/* The machine, as `info` and `bench` show it. */
#ifndef KTM_HOST_CLI_HARDWARE_H
#define KTM_HOST_CLI_HARDWARE_H

#include "json.h"
#include "ktmerge/machine.h"

/* Adds the keys version, cpu and cuda. */
void cli_json_machine(cli_json *json, const ktm_machine *machine);
void cli_print_machine(const ktm_machine *machine);

#endif
