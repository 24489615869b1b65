#ifndef KTM_HOST_PROCESS_ELECTROWEAK_H
#define KTM_HOST_PROCESS_ELECTROWEAK_H

#include "host/qcd/jet_rates.h"
#include "host/settings/table/process.h"
#include "kernels/process/electroweak.h"

ktm_electroweak ktm_electroweak_of(const ktm_process_settings *process);

/* The wanted flavours, in proportion to their massless Born rates. */
ktm_quark_pair_source ktm_quark_pair_source_of(const ktm_process_settings *process);

#endif
