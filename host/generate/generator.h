/* The inside of a generator. It is immutable while workers run. */
#ifndef KTM_HOST_GENERATE_GENERATOR_H
#define KTM_HOST_GENERATE_GENERATOR_H

#include "host/analysis/jet_cuts.h"
#include "host/generate/hadron_group.h"
#include "host/generate/worker.h"
#include "host/hadrons/collision_point.h"
#include "host/process/process.h"
#include "host/shower/shower.h"
#include "host/warmup/gate.h"
#include "host/warmup/warm_up.h"

/* Roughly, to hadronize an event and apply the cuts to it. */
#define KTM_HADRON_CUT_SECONDS 2e-5

/* What the warm-up learns whatever the seed, besides the model's channels. */
typedef struct {
  ktm_trained_channels channels;
  /* On the margins of host/analysis/jet_cuts.h: after the shower, and before it by multiplicity. */
  ktm_gate jet_gate, angle_gate[KTM_MAX_PARTONS + 1];
  double host_seconds; /* for one hard event, roughly */
} ktm_learnt;

struct ktm_generator {
  ktm_settings *settings;
  ktm_monitor monitor;
  const ktm_process *process;
  ktm_weighting *weighting;
  ktm_shower *shower;
  ktm_hadron_model *hadrons; /* NULL in a run of partons */
  ktm_interaction_region region;
  ktm_model *model;
  ktm_backend *backend;
  int most_partons; /* that it samples */
  ktm_learnt learnt;
  ktm_unweighting unweighting;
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
    size_t requested; /* batches that the worker has yet to give */
    ktm_tally tally;
    ktm_hadron_group group;
    ktm_event_views hadrons;
  } pulled;
};

/* With the settings resolved for this command. `auto` is left on the CPU: see backend_choice.h. */
ktm_status ktm_generator_alloc_for(const ktm_settings *settings, ktm_command command,
                                   const ktm_monitor *monitor, ktm_generator **generator,
                                   ktm_error *error);

/* Builds a generator that has only its settings and its monitor, without steering or trial events.
 * It samples at most so many partons, and weighs them as its settings say. */
ktm_status ktm_generator_warm_up(ktm_generator *generator, int most_partons, ktm_error *error);

/* By the model's rough costs. */
double ktm_generator_seconds_per_event(const ktm_generator *generator);
/* After a change of the unweighting or of the selected share. */
void ktm_generator_size_batches(ktm_generator *generator);

#endif
