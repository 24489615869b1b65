/* What each version of ktmerge changed, and so whether its events may share a file with another's.
 */
#ifndef KTM_HOST_OUTPUT_VERSIONS_H
#define KTM_HOST_OUTPUT_VERSIONS_H

#include "host/event/provenance.h"
#include "host/settings/settings.h"

/* Whether it is this version or one before it. Of any other, nothing can be said. */
bool ktm_version_is_known(ktm_version_number version);
/* Whether equal cards give equal events. */
bool ktm_same_events(ktm_version_number a, ktm_version_number b);

enum { KTM_MAX_CHANGED_DEFAULTS = 3 };

typedef struct {
  char text[560]; /* whole sentences; empty if the physics is the same */
  /* The keys whose defaults are among the changes. */
  const char *changed_defaults[KTM_MAX_CHANGED_DEFAULTS];
  int changed_default_count;
} ktm_physics_changes;

/* What the versions after `older`, up to `newer`, corrected in a run with these settings. A default
 * counts only if the card of the newer run, which may be NULL, has another value. */
ktm_physics_changes ktm_physics_changes_between(ktm_version_number older, ktm_version_number newer,
                                                const ktm_settings *settings,
                                                const char *newer_card);

#endif
