/* Settings of the parton shower. */
#ifndef KTM_HOST_SETTINGS_TABLE_SHOWER_H
#define KTM_HOST_SETTINGS_TABLE_SHOWER_H

#include <stdbool.h>

typedef enum { KTM_START_OF_SCHEME, KTM_START_FORCED_TO_MERGING_SCALE } ktm_start_setting;

typedef struct {
  bool off; /* no-shower */
  double cutoff;
  int start;  /* ktm_start_setting */
  int pairs;  /* 0 for the scheme's, or 1 + ktm_pair_treatment */
  int colour; /* 0 for the scheme's, or 1 + ktm_colour_choice */
} ktm_shower_settings;

#endif
