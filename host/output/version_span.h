/* The oldest and the newest version among files that are added up without a manifest. */
#ifndef KTM_HOST_OUTPUT_VERSION_SPAN_H
#define KTM_HOST_OUTPUT_VERSION_SPAN_H

#include "host/event/provenance.h"
#include "ktmerge/settings.h"

/* Zero-initialise it. */
typedef struct {
  ktm_version_number oldest, newest;
  char *oldest_card, *newest_card;
} ktm_version_span;

/* A file that states no version has 0, and does not count. */
ktm_status ktm_version_span_add(ktm_version_span *span, ktm_version_number version,
                                const char *card, ktm_error *error);
void ktm_version_span_free(ktm_version_span *span);

/* `given` is as for ktm_settings_of_card. */
void ktm_warn_of_other_physics(const ktm_version_span *span, const ktm_settings *given,
                               const ktm_monitor *monitor);

#endif
