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

/* Those of a run. A failure's message is just its cause. */
ktm_status ktm_open_devices(const ktm_sampling_settings *settings, const ktm_model *model,
                            const ktm_monitor *monitor, ktm_backend **backend, ktm_error *error);

/* The short check that a run makes of them. */
ktm_status ktm_check_run_devices(const ktm_sampling_settings *settings, ktm_backend *backend,
                                 const ktm_model *model, ktm_channel_set open_channels,
                                 ktm_error *error);

void ktm_note_idle_devices(const ktm_sampling_settings *settings, const ktm_monitor *monitor);

#endif
