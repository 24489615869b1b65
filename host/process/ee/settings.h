/* The checks and defaults that follow from the physics of the beams. */
#ifndef KTM_HOST_PROCESS_EE_SETTINGS_H
#define KTM_HOST_PROCESS_EE_SETTINGS_H

#include "host/process/process.h"

ktm_status ktm_ee_resolve(ktm_settings *settings, ktm_error *error);

#endif
