/* The ranks of mpirun. In a build without MPI, or without a launcher, there is one. */
#ifndef KTM_HOST_CLI_RANKS_H
#define KTM_HOST_CLI_RANKS_H

#include "cli.h"
#include "ktmerge/run.h"

/* Refuses a process that would repeat the events of others. Leave afterwards in either case. */
ktm_status cli_ranks_join(const cli_call *call, ktm_ranks *ranks, ktm_error *error);
void cli_ranks_leave(void);

#endif
