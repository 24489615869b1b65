/* The table of settings. It drives flags, cards, checks, help, the manual and shell completion. */
#ifndef KTM_HOST_SETTINGS_TABLE_H
#define KTM_HOST_SETTINGS_TABLE_H

#include "host/base/error.h"
#include "host/settings/settings.h"

#include <stddef.h>

/* What a value means, and the C type of its field. */
typedef enum {
  KTM_TYPE_SWITCH,   /* bool */
  KTM_TYPE_INT,      /* int */
  KTM_TYPE_COUNT,    /* uint64_t; takes k, M, G and T */
  KTM_TYPE_REAL,     /* double */
  KTM_TYPE_ENERGY,   /* double, in GeV; takes MeV, GeV and TeV */
  KTM_TYPE_PAIR,     /* double[2] */
  KTM_TYPE_CHOICE,   /* int: the place in `choices` */
  KTM_TYPE_FLAVOURS, /* ktm_flavour_set */
  KTM_TYPE_NUMBERS,  /* const char *: numbers in the range, for ktm_numbers_from_text */
  KTM_TYPE_NAMES,    /* const char *: names between commas, in lower case, with - for _ */
  KTM_TYPE_TEXT,     /* const char *, as given */
  KTM_TYPE_FILE,     /* const char *, as given */
  KTM_TYPE_FILES,    /* ktm_text_list: the key may be repeated */
  KTM_TYPE_LINES     /* ktm_text_list, likewise */
} ktm_setting_type;

#define KTM_FOR(command) (1U << KTM_COMMAND_##command)
#define KTM_FOR_EVENTS (KTM_FOR(RUN) | KTM_FOR(COMPARE) | KTM_FOR(BENCH))
#define KTM_FOR_SAMPLING (KTM_FOR_EVENTS | KTM_FOR(XSEC))
#define KTM_FOR_ALL (2 * KTM_FOR(HADRONIZE) - 1)

/* Opens a row: its key, its type and its field in ktm_settings. */
#define KTM_SETTING(name, kind, field)                                                             \
  .key = (name), .type = KTM_TYPE_##kind, .offset = offsetof(ktm_settings, field)

typedef struct {
  const char *key;
  size_t offset;
  /* The default, as a user would write it. Without one the field is unset: zero or empty. */
  const char *initial;
  const char *initial_help; /* the default in words, where `initial` does not tell it */
  double min, max;          /* of a number, inclusive; both 0 for no bounds */
  const char *choices;      /* separated by '|' */
  const char *rival;        /* a key that says the same in another way, and names this one back */
  const char *placeholder;  /* for the value in help; each type has a usual one */
  const char *help;
  ktm_setting_type type;
  unsigned commands;   /* that read it */
  bool decides_events; /* so it stands in file headers */
  bool of_hadrons;     /* it needs `hadronize`, and stands in headers only with that */
  bool shares_warm_up; /* it decides events, but runs that differ in it may share a warm-up file */
  char letter;         /* of a short flag */
} ktm_setting;

static inline bool ktm_is_repeated(const ktm_setting *row) {
  return row->type == KTM_TYPE_FILES || row->type == KTM_TYPE_LINES;
}

typedef struct {
  const char *title;
  const ktm_setting *rows;
  size_t row_count;
  /* Cross-checks and derived values; may be NULL. Sections resolve in the order below. It also sees
   * resolved settings and written cards, which give every key: refuse values, not given keys. */
  ktm_status (*resolve)(ktm_settings *settings, ktm_command command, ktm_error *error);
} ktm_section;

#define KTM_SECTION(title, rows, resolve)                                                          \
  { title, rows, sizeof(rows) / sizeof *(rows), resolve }

extern const ktm_section ktm_process_section, ktm_sampling_section, ktm_weighting_section,
    ktm_shower_section, ktm_hadron_section, ktm_analysis_section, ktm_run_section,
    ktm_general_section;

/* These give NULL past the last one. */
const ktm_section *ktm_section_at(int index);
const ktm_setting *ktm_setting_at(int index);

/* The index of a key's row in any letter case and with _ for -, or -1. */
int ktm_setting_index(const char *key);
/* The same, or a refusal with the nearest key. `dashes` goes before the keys in it. */
ktm_status ktm_setting_find(const char *key, const char *dashes, int *index, ktm_error *error);
/* The index of the row's rival, or -1. */
int ktm_setting_rival(int index);

#endif
