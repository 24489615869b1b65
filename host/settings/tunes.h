/* Named sets of values. A key that the user gave wins over its tune. */
#ifndef KTM_HOST_SETTINGS_TUNES_H
#define KTM_HOST_SETTINGS_TUNES_H

#include "ktmerge/settings.h"

#define KTM_TUNE_NAMES "none|lep|apacic"
typedef enum { KTM_TUNE_NONE, KTM_TUNE_LEP, KTM_TUNE_APACIC } ktm_tune;

ktm_status ktm_apply_tune(ktm_settings *settings, ktm_error *error);

#endif
