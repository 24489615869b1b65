/* Settings for a test, from flags as a user would type them. */
#ifndef KTM_TESTS_SUPPORT_SETTINGS_H
#define KTM_TESTS_SUPPORT_SETTINGS_H

#include "host/settings/settings.h"

/* The flags are a printf format, split at spaces. A refusal fails the test. The caller frees the
 * result with ktm_settings_free. */
ktm_settings *given_settings(ktm_command command, const char *flags, ...);
ktm_settings *resolved_settings(ktm_command command, const char *flags, ...);

/* Fails the test unless the flags are refused as bad input, with `words` in the message. */
void expect_refused_flags(ktm_command command, const char *flags, const char *words);

#endif
