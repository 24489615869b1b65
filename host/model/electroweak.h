#ifndef KTM_HOST_MODEL_ELECTROWEAK_H
#define KTM_HOST_MODEL_ELECTROWEAK_H

#include "host/settings/table/process.h"
#include "kernels/electroweak.h"

ktm_electroweak ktm_electroweak_of(const ktm_process_settings *process);

#endif
