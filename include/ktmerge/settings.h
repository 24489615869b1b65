/* Settings. Keys and values are those of the command line and of cards: docs/settings.md. */
#ifndef KTMERGE_SETTINGS_H
#define KTMERGE_SETTINGS_H

#include "ktmerge/status.h"

#include <stddef.h>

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
  KTM_COMMAND_INFO,
  KTM_COMMAND_HADRONIZE
} ktm_command;

/* Every setting at its default. */
KTM_API ktm_status ktm_settings_alloc(ktm_settings **settings, ktm_error *error);
KTM_API ktm_status ktm_settings_copy(const ktm_settings *settings, ktm_settings **copy,
                                     ktm_error *error);
KTM_API void ktm_settings_free(ktm_settings *settings);

/* Replaces the key's value. A refused value leaves the settings as they were. */
KTM_API ktm_status ktm_settings_set(ktm_settings *settings, const char *key, const char *value,
                                    ktm_error *error);
/* One more value for a key that may be repeated, such as "output". */
KTM_API ktm_status ktm_settings_add(ktm_settings *settings, const char *key, const char *value,
                                    ktm_error *error);

/* A YAML card, or an event file of ktmerge; "-" is a card on stdin. A refused card leaves the
 * settings as they were. */
KTM_API ktm_status ktm_settings_read_card(ktm_settings *settings, const char *path,
                                          ktm_error *error);
/* A card in memory. Messages call it `name`. */
KTM_API ktm_status ktm_settings_read_text(ktm_settings *settings, const char *text, size_t bytes,
                                          const char *name, ktm_error *error);
/* A command's flags. The arguments that are not flags go to `operands`, which has room for `count`.
 * If `operands` is NULL they are refused. */
KTM_API ktm_status ktm_settings_read_flags(ktm_settings *settings, ktm_command command, int count,
                                           const char *const *arguments, const char **operands,
                                           int *operand_count, ktm_error *error);

/* A checked copy for a command: the tune applied, derived values filled in, and keys that the
 * command does not read back at their defaults. Every call that takes settings does this itself. */
KTM_API ktm_status ktm_settings_resolve(const ktm_settings *settings, ktm_command command,
                                        ktm_settings **resolved, ktm_error *error);

/* Whether the user gave this key, as opposed to a default or a tune. */
KTM_API int ktm_settings_given(const ktm_settings *settings, const char *key);
/* The value of a number, a switch (0 or 1) or a choice (its place, from 0). Otherwise NaN. */
KTM_API double ktm_settings_number(const ktm_settings *settings, const char *key);
/* Value `index` (from 0) of a key that holds text or file names; otherwise NULL. It lives until the
 * settings change. */
KTM_API const char *ktm_settings_text(const ktm_settings *settings, const char *key, int index);

/* One row of the table of settings, for help pages and user interfaces. */
typedef struct {
  const char *key, *section, *help;
  const char *placeholder;  /* stands for the value in help; NULL for a switch */
  const char *default_text; /* in words, if the default is derived */
  const char *choices;      /* separated by '|', or NULL */
  char range[64];           /* in words; may be empty */
  char letter;              /* of the short flag, or 0 */
  unsigned commands;        /* bit c: ktm_command c reads it */
  int is_file, decides_events;
} ktm_setting_info;

/* Fills `info` for row `index` (from 0). Returns 0 past the last row. */
KTM_API int ktm_setting_describe(int index, ktm_setting_info *info);

KTM_API const char *ktm_command_name(ktm_command command);

#endif
