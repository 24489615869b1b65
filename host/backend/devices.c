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
