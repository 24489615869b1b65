#ifndef KTM_HOST_PROCESS_RADIATION_H
#define KTM_HOST_PROCESS_RADIATION_H

#include "kernels/process/process.h"

/* Fills process->radiation from the rest of the process. */
void ktm_tabulate_radiation(ktm_process_parameters *process, double highest_energy);

#endif
