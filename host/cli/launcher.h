/* Whether mpirun, srun or their like started this process as one of several. */
#ifndef KTM_HOST_CLI_LAUNCHER_H
#define KTM_HOST_CLI_LAUNCHER_H

#include "cli.h"

/* Whether a launcher offers an MPI world to join, of any size. */
bool cli_launcher_offers_mpi(void);

/* For a process that makes its events alone. If a launcher started others beside it, this refuses
 * settings that give them all the same events, and warns of those that may. The messages say `why`
 * the processes do not share one run; `remedy` is a way to make them, and may be "". */
ktm_status cli_check_own_events(const cli_call *call, const char *why, const char *remedy,
                                ktm_error *error);

#endif
