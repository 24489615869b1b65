/* The ranks of mpirun. In a build without MPI, or without a launcher, there is one. */
#ifndef KTM_HOST_CLI_RANKS_H
#define KTM_HOST_CLI_RANKS_H

#include "ktmerge/run.h"

ktm_ranks cli_ranks_join(const ktm_monitor *monitor);
void cli_ranks_leave(void);

#endif
