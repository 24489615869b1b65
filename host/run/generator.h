/* The inside of a generator. It is immutable while workers run. */
#ifndef KTM_HOST_RUN_GENERATOR_H
#define KTM_HOST_RUN_GENERATOR_H

#include "host/run/warm_up.h"
#include "host/run/worker.h"
#include "host/shower/shower.h"

struct ktm_generator {
  ktm_settings *settings;
  ktm_monitor monitor;
  ktm_weighting *weighting;
  ktm_shower *shower;
  ktm_model *model;
  ktm_backend *backend;
  ktm_recipe recipe;
  double alpha_s; /* at the merging scale */
  size_t batch_events;
  /* Jet cuts or a user's scheme drop events on the host, and keep this share of them. */
  bool selects;
  double selected_share;
  ktm_buffer card;
  ktm_sample_info info;

  /* What ktm_generator_next has handed out. */
  struct {
    ktm_worker *worker;
    ktm_batch batch;
    size_t used;
    ktm_tally tally;
  } pulled;
};

/* For a command other than run, whose settings are resolved differently. */
ktm_status ktm_generator_alloc_for(const ktm_settings *settings, ktm_command command,
                                   const ktm_monitor *monitor, ktm_generator **generator,
                                   ktm_error *error);

#endif
