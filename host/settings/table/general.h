/* Settings that belong to no one stage. */
#ifndef KTM_HOST_SETTINGS_TABLE_GENERAL_H
#define KTM_HOST_SETTINGS_TABLE_GENERAL_H

#include <stdbool.h>

typedef struct {
  int tune; /* ktm_tune */
  bool json, quiet, self_test;
} ktm_general_settings;

#endif
