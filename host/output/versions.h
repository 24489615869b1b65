/* What each version of ktmerge changed, and so whether its events may share a file with another's.
 */
#ifndef KTM_HOST_OUTPUT_VERSIONS_H
#define KTM_HOST_OUTPUT_VERSIONS_H

#include "host/event/provenance.h"
#include "host/settings/settings.h"

/* Whether it is this version or one before it. Of any other, nothing can be said. */
bool ktm_version_is_known(ktm_version_number version);
/* Whether equal settings give equal events. */
bool ktm_same_events(ktm_version_number a, ktm_version_number b);

typedef struct {
  char text[480];              /* whole sentences; empty if the physics is the same */
  const char *changed_default; /* the key, if a default is among the changes */
} ktm_physics_changes;

/* What the versions after `older`, up to `newer`, corrected in a run with these settings. A default
 * counts only if the card of the newer run, which may be NULL, has another value. */
ktm_physics_changes ktm_physics_changes_between(ktm_version_number older, ktm_version_number newer,
                                                const ktm_settings *settings,
                                                const char *newer_card);

#endif
