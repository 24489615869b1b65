/* Settings of the weighting schemes. */
#ifndef KTM_HOST_SETTINGS_TABLE_WEIGHTING_H
#define KTM_HOST_SETTINGS_TABLE_WEIGHTING_H

#include "ktmerge/schemes.h"

#include <stdbool.h>

#define KTM_DEFAULT_SCHEME "matched"

enum { KTM_WEIGHT_NAME_BYTES = 64, KTM_MAX_USER_SCHEMES = 16 };

typedef enum { KTM_RESCALE_NONE, KTM_RESCALE_BORN, KTM_RESCALE_NLO } ktm_rescaling;

typedef struct {
  char name[KTM_WEIGHT_NAME_BYTES];
  ktm_scheme_function function;
  void *context;
} ktm_user_scheme;

typedef struct {
  const char *scheme;
  const char *weights; /* names, separated by commas */
  bool highest_multiplicity;
  int rescale;       /* ktm_rescaling */
  const char *kappa; /* of apacic, from 3 partons up */

  const char *y_cut; /* for rates and compare; empty for their defaults */
  int jets;          /* for rates */
  const char *scan_y_ini, *scan_max_partons, *report; /* for compare */

  bool scheme_stands_in; /* it replaces the default, which cannot carry the weights */
  int user_scheme_count;
  ktm_user_scheme user_schemes[KTM_MAX_USER_SCHEMES];
} ktm_weighting_settings;

#endif
