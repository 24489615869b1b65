/* The GPUs that the settings choose. */
#ifndef KTM_HOST_BACKEND_DEVICES_H
#define KTM_HOST_BACKEND_DEVICES_H

#include "host/backend/check.h"
#include "host/backend/cuda/cuda.h"

/* The setting `devices`. Without a value it is the first. */
ktm_status ktm_parse_devices(const char *text, ktm_device_list *list, ktm_error *error);

/* ktm_check_backend for each device of check.backend. */
ktm_status ktm_check_devices(ktm_check check, const ktm_device_list *list, const ktm_model *model,
                             ktm_error *error);

#endif
