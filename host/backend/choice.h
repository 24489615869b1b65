/* What `backend: auto` does once the sampler is trained. Until then it is the CPU, so that no clock
 * has a say in a warm-up. */
#ifndef KTM_HOST_BACKEND_CHOICE_H
#define KTM_HOST_BACKEND_CHOICE_H

#include "host/backend/check.h"
#include "host/backend/trial.h"

typedef struct {
  const ktm_sampling_settings *settings;
  const ktm_model *model;
  ktm_channel_set open_channels; /* those with phase space */
  const ktm_monitor *monitor;
  ktm_backend **backend; /* which may be freed and replaced. It has no queues. */
} ktm_backend_chooser;

/* Takes the devices if the work is long, and a trial finds them faster. One note says what it chose
 * and why. It does nothing unless the setting is auto. */
ktm_status ktm_choose_backend(const ktm_backend_chooser *chooser, const ktm_workload *work,
                              ktm_error *error);

/* The same where the choice has been made, for a reason that ends the note. */
ktm_status ktm_follow_backend(const ktm_backend_chooser *chooser, const char *name,
                              const char *reason, ktm_error *error);

/* Checks any devices once more, now that it is known which channels must give events. */
ktm_status ktm_confirm_backend(const ktm_backend_chooser *chooser, ktm_error *error);

#endif
