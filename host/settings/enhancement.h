/* The value of `enhance`: rules such as "5=100,hardest=2". */
#ifndef KTM_HOST_SETTINGS_ENHANCEMENT_H
#define KTM_HOST_SETTINGS_ENHANCEMENT_H

#include "ktmerge/event.h"
#include "ktmerge/status.h"

typedef struct {
  double by_partons[KTM_MAX_PARTONS + 1];
  double hardest_power, softest_power; /* of that node's scale over Q1 */
} ktm_enhancement;

ktm_status ktm_parse_enhancement(const char *text, ktm_enhancement *enhancement, ktm_error *error);

#endif
