/* A setting's value, from text to its field. */
#ifndef KTM_HOST_SETTINGS_VALUE_H
#define KTM_HOST_SETTINGS_VALUE_H

#include "host/settings/table.h"

/* By PDG code, from 1. */
#define KTM_FLAVOUR_LETTERS "d|u|s|c|b"

enum { KTM_LONGEST_VALUE = 4096, KTM_MAX_NUMBERS = 256 };

static inline void *ktm_field(const ktm_settings *settings, const ktm_setting *row) {
  return (char *)settings + row->offset;
}

static inline bool ktm_holds_text(const ktm_setting *row) {
  return row->type >= KTM_TYPE_NUMBERS && row->type <= KTM_TYPE_FILE;
}

/* Checks the text and stores it; a refusal changes nothing. A list grows if `append`. */
ktm_status ktm_value_store(ktm_settings *settings, const ktm_setting *row, const char *text,
                           bool append, ktm_error *error);
/* Back to the default. */
ktm_status ktm_value_reset(ktm_settings *settings, const ktm_setting *row, ktm_error *error);

void ktm_describe_range(const ktm_setting *row, char *text, size_t size);

#endif
