/* Settings. Keys and values are those of the command line and of cards: docs/settings.md. */
#ifndef KTMERGE_SETTINGS_H
#define KTMERGE_SETTINGS_H

#include "ktmerge/status.h"

typedef struct ktm_settings ktm_settings;

/* What the settings are for. Each command reads its own part of them. */
typedef enum {
  KTM_COMMAND_RUN,
  KTM_COMMAND_ME,
  KTM_COMMAND_XSEC,
  KTM_COMMAND_RATES,
  KTM_COMMAND_COMPARE,
  KTM_COMMAND_ANALYSE,
  KTM_COMMAND_MERGE,
  KTM_COMMAND_BENCH,
  KTM_COMMAND_INFO
} ktm_command;

/* Every setting at its default. */
KTM_API ktm_status ktm_settings_alloc(ktm_settings **settings, ktm_error *error);
KTM_API ktm_status ktm_settings_copy(const ktm_settings *settings, ktm_settings **copy,
                                     ktm_error *error);
KTM_API void ktm_settings_free(ktm_settings *settings);

KTM_API ktm_status ktm_settings_set(ktm_settings *settings, const char *key, const char *value,
                                    ktm_error *error);
KTM_API ktm_status ktm_settings_read_card(ktm_settings *settings, const char *path,
                                          ktm_error *error);

#endif
