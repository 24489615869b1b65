/* The tree-level couplings of a charged lepton to the quarks. */
#ifndef KTM_HOST_PROCESS_ELECTROWEAK_H
#define KTM_HOST_PROCESS_ELECTROWEAK_H

#include "host/settings/table/process.h"
#include "kernels/process/electroweak.h"

ktm_electroweak ktm_electroweak_of(const ktm_process_settings *process);

#endif
