#include "host/settings/tunes.h"

#include "host/settings/table.h"

enum { MAX_TUNED_KEYS = 16 };

typedef struct {
  const char *key, *value;
} tuned_value;

/* In the order of KTM_TUNE_NAMES. */
static const tuned_value tunes[][MAX_TUNED_KEYS] = {
    [KTM_TUNE_NONE] = {{NULL, NULL}},
};

ktm_status ktm_apply_tune(ktm_settings *settings, ktm_error *error) {
  for (const tuned_value *tuned = tunes[settings->general.tune]; tuned->key; tuned++)
    KTM_TRY(ktm_settings_suggest(settings, tuned->key, tuned->value, error));
  return KTM_OK;
}
