/* The settings as the library reads them. Each section's rows are beside its struct in table/. */
#ifndef KTM_HOST_SETTINGS_SETTINGS_H
#define KTM_HOST_SETTINGS_SETTINGS_H

#include "host/base/buffer.h"
#include "host/settings/table/analysis.h"
#include "host/settings/table/process.h"
#include "host/settings/table/run.h"
#include "host/settings/table/sampling.h"
#include "host/settings/table/shower.h"
#include "host/settings/table/weighting.h"
#include "ktmerge/settings.h"

struct ktm_settings {
  ktm_process_settings process;
  ktm_sampling_settings sampling;
  ktm_weighting_settings weighting;
  ktm_shower_settings shower;
  ktm_run_settings run;
  ktm_analysis_settings analysis;
};

/* Whether the user gave this key, as opposed to a default or a tune. */
bool ktm_settings_given(const ktm_settings *settings, const char *key);

/* A checked copy for a command, with derived values filled in. Every entry point starts here. */
ktm_status ktm_settings_resolve(const ktm_settings *settings, ktm_command command,
                                ktm_settings **resolved, ktm_error *error);

/* A card with every setting that decides the events, and none that does not (threads, file names),
 * so that equal samples have equal headers. */
void ktm_settings_write_card(const ktm_settings *settings, ktm_buffer *card);

#endif
