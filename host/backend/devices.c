#include "host/backend/devices.h"

#include "host/base/error.h"

#include <stdio.h>
#include <stdlib.h>

ktm_status ktm_parse_devices(const char *text, ktm_device_list *list, ktm_error *error) {
  *list = (ktm_device_list){0};
  if (!text || !text[0]) text = "0";
  for (const char *item = text;; item++) {
    const size_t digits = strspn(item, "0123456789");
    const long number = strtol(item, NULL, 10);
    item += digits;
    if (digits == 0 || number >= KTM_MAX_DEVICES || (*item && *item != ','))
      return ktm_fail(error, KTM_BAD_INPUT,
                      "devices: '%s' is not a list of numbers from 0 to %d, such as 0,1", text,
                      KTM_MAX_DEVICES - 1);
    for (int d = 0; d < list->count; d++)
      if (list->number[d] == number)
        return ktm_fail(error, KTM_BAD_INPUT, "devices: %ld is named twice", number);
    list->number[list->count++] = (int)number;
    if (!*item) return KTM_OK;
  }
}

ktm_status ktm_check_devices(ktm_check check, const ktm_device_list *list, const ktm_model *model,
                             ktm_error *error) {
  char name[16];
  check.name = name;
  for (check.index = 0; check.index < list->count; check.index++) {
    snprintf(name, sizeof name, "GPU %d", list->number[check.index]);
    KTM_TRY(ktm_check_backend(&check, model, error));
  }
  return KTM_OK;
}

ktm_status ktm_open_devices(const ktm_sampling_settings *settings, const ktm_model *model,
                            const ktm_monitor *monitor, ktm_backend **backend, ktm_error *error) {
  ktm_device_list list;
  KTM_TRY(ktm_parse_devices(settings->devices, &list, error));
  const ktm_device_users users = {settings->threads, 1 + settings->other_local_ranks};
  KTM_TRY(ktm_cuda_backend_open(&list, users, model, backend, error));
  if (monitor) (*backend)->monitor = *monitor;
  return KTM_OK;
}

ktm_status ktm_check_run_devices(const ktm_sampling_settings *settings, ktm_backend *backend,
                                 const ktm_model *model, ktm_channel_set open_channels,
                                 ktm_error *error) {
  static const double check_seconds = 2e-3;
  ktm_device_list list;
  KTM_TRY(ktm_parse_devices(settings->devices, &list, error));
  const ktm_check check = {.backend = backend,
                           .single = settings->precision == KTM_PRECISION_MIXED,
                           .open_channels = open_channels,
                           .seconds = check_seconds};
  return ktm_check_devices(check, &list, model, error);
}

void ktm_note_idle_devices(const ktm_sampling_settings *settings, const ktm_monitor *monitor) {
  ktm_device_list list;
  if (ktm_parse_devices(settings->devices, &list, NULL) == KTM_OK && settings->threads < list.count)
    ktm_note(monitor, "each thread feeds one GPU, so %d thread(s) leave some of the %d idle",
             settings->threads, list.count);
}
