/* Settings of the parton shower. */
#ifndef KTM_HOST_SETTINGS_TABLE_SHOWER_H
#define KTM_HOST_SETTINGS_TABLE_SHOWER_H

#include <stdbool.h>

typedef struct {
  bool off; /* no-shower */
  double cutoff;
} ktm_shower_settings;

#endif
