#ifndef KTM_HOST_PROCESS_EE_RADIATION_H
#define KTM_HOST_PROCESS_EE_RADIATION_H

#include "kernels/process/ee/parameters.h"

/* Fills ee->radiation from the rest of the parameters. */
void ktm_tabulate_radiation(ktm_ee_parameters *ee, double highest_energy);

#endif
