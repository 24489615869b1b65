/* Warnings, before the first event, that the settings give numbers that may be wrong.
 * docs/warnings.md lists them. */
#ifndef KTM_HOST_GENERATE_SETTING_CHECKS_H
#define KTM_HOST_GENERATE_SETTING_CHECKS_H

#include "host/generate/lower_multiplicities.h"

/* After the warm-up. */
void ktm_check_settings(const ktm_generator *generator, const ktm_lower_multiplicities *lower);

/* Before the warm-up: refuses a run with hadrons in which some events could have none. */
ktm_status ktm_check_hadron_thresholds(const ktm_settings *settings, ktm_error *error);

#endif
