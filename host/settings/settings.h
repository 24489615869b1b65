/* The settings as the library reads them. Each section's rows are beside its struct in table/. */
#ifndef KTM_HOST_SETTINGS_SETTINGS_H
#define KTM_HOST_SETTINGS_SETTINGS_H

#include "host/base/buffer.h"
#include "host/settings/table/analysis.h"
#include "host/settings/table/general.h"
#include "host/settings/table/hadrons.h"
#include "host/settings/table/process.h"
#include "host/settings/table/run.h"
#include "host/settings/table/sampling.h"
#include "host/settings/table/shower.h"
#include "host/settings/table/weighting.h"
#include "ktmerge/settings.h"

enum { KTM_MAX_SETTINGS = 128 };

/* A section's field needs no row: one without, such as a callback, starts as zero and is copied
 * with the rest. */
struct ktm_settings {
  ktm_process_settings process;
  ktm_sampling_settings sampling;
  ktm_weighting_settings weighting;
  ktm_shower_settings shower;
  ktm_hadron_settings hadrons;
  ktm_run_settings run;
  ktm_analysis_settings analysis;
  ktm_general_settings general;

  bool given[KTM_MAX_SETTINGS];     /* by row */
  struct ktm_kept_text *kept_texts; /* what the rows' text fields point to */
};

/* A copy of `text` that lives as long as the settings, for a row's field. NULL without memory. */
char *ktm_settings_keep(ktm_settings *settings, const char *text);

/* Sets a key unless the user gave it, as tunes and presets do. */
ktm_status ktm_settings_suggest(ktm_settings *settings, const char *key, const char *value,
                                ktm_error *error);

/* The part of ktm_settings_resolve that needs no scheme: the tune, derived values and checks. */
ktm_status ktm_resolve_table(ktm_settings *settings, ktm_command command, ktm_error *error);

/* A card with every setting that decides the events, and none that does not (threads, file names),
 * so that equal samples have equal headers. */
void ktm_settings_write_card(const ktm_settings *settings, ktm_buffer *card);
/* Appends the line of one more key, unless the key is unset. */
void ktm_settings_write_key(const ktm_settings *settings, const char *key, ktm_buffer *card);

#endif
