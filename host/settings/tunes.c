#include "host/settings/tunes.h"

#include "host/settings/table.h"

enum { MAX_TUNED_KEYS = 16 };

typedef struct {
  const char *key, *value;
} tuned_value;

/* In the order of KTM_TUNE_NAMES. */
static const tuned_value tunes[][MAX_TUNED_KEYS] = {
    [KTM_TUNE_NONE] = {{NULL, NULL}},
    /* Fitted to Z-pole data: see docs/validation.md. */
    [KTM_TUNE_LEP] = {{"alpha-s", "0.1175"},
                      {"shower-cutoff", "0.7"},
                      {"lund-a", "0.73"},
                      {"lund-b", "0.95"},
                      {"lund-sigma", "0.32"},
                      {"wide-pt-share", "0.084"},
                      {"bowler-b", "1.03"},
                      {"strange-suppression", "0.214"},
                      {"diquark-suppression", "0.08"},
                      {"vector-ratio-ud", "0.59"},
                      {"eta-suppression", "0.62"}},
    /* hep-ph/0109231, section 4. */
    [KTM_TUNE_APACIC] = {{"scheme", "apacic"},
                         {"alpha-s", "0.1127"},
                         {"y-ini", "10^-2.4"},
                         {"max-partons", "5"},
                         {"kappa", "10^-1.35,10^-1.48,10^-3.08"}},
};

ktm_status ktm_apply_tune(ktm_settings *settings, ktm_error *error) {
  for (const tuned_value *tuned = tunes[settings->general.tune]; tuned->key; tuned++)
    KTM_TRY(ktm_settings_suggest(settings, tuned->key, tuned->value, error));
  return KTM_OK;
}
