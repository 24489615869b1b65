#include "host/output/version_span.h"

#include "host/base/error.h"
#include "host/output/versions.h"
#include "host/settings/stored_cards.h"

#include <stdlib.h>
#include <string.h>

static ktm_status keep_card(char **kept, const char *card, ktm_error *error) {
  free(*kept);
  *kept = strdup(card);
  return *kept ? KTM_OK : ktm_out_of_memory(error);
}

ktm_status ktm_version_span_add(ktm_version_span *span, ktm_version_number version,
                                const char *card, ktm_error *error) {
  if (version && (!span->oldest || version < span->oldest)) {
    span->oldest = version;
    KTM_TRY(keep_card(&span->oldest_card, card, error));
  }
  if (version <= span->newest) return KTM_OK;
  span->newest = version;
  return keep_card(&span->newest_card, card, error);
}

void ktm_version_span_free(ktm_version_span *span) {
  free(span->oldest_card);
  free(span->newest_card);
}

void ktm_warn_of_other_physics(const ktm_version_span *span, const ktm_settings *given,
                               const ktm_monitor *monitor) {
  if (span->oldest == span->newest) return;
  const ktm_version_text oldest = ktm_version_to_text(span->oldest),
                         newest = ktm_version_to_text(span->newest);
  ktm_settings *settings = NULL;
  if (!ktm_version_is_known(span->oldest) || !ktm_version_is_known(span->newest) ||
      !*span->oldest_card ||
      ktm_settings_of_card(span->oldest_card, "", given, &settings, NULL) != KTM_OK) {
    if (!ktm_same_events(span->oldest, span->newest))
      ktm_warn(monitor,
               "the files are from ktmerge %s and %s, and whether their physics is the same cannot "
               "be told. If it is not, the sum mixes two distributions",
               oldest.text, newest.text);
    return;
  }
  const ktm_physics_changes changes =
      ktm_physics_changes_between(span->oldest, span->newest, settings, span->newest_card);
  ktm_settings_free(settings);
  if (*changes.text)
    ktm_warn(monitor,
             "the files are from ktmerge %s and %s, whose physics differs. %s If those versions "
             "made the events too, the sum mixes two distributions: take the files of each apart",
             oldest.text, newest.text, changes.text);
}
