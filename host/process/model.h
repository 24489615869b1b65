/* Everything that the kernels read. Only the warm-up changes it, and only the channels. */
#ifndef KTM_HOST_PROCESS_MODEL_H
#define KTM_HOST_PROCESS_MODEL_H

#include "host/base/isa.h"
#include "host/process/amplitude_plan.h"
#include "host/process/process.h"

typedef struct {
  ktm_isa isa; /* for the kernels that run on the host */
  const ktm_process *process;
  ktm_process_parameters *parameters;
  const ktm_weight_tables *tables;
  int channel_count;
  ktm_channel_spec spec[KTM_MAX_CHANNELS];
  ktm_amplitude_plan *plan[KTM_MAX_CHANNELS];
  ktm_amplitude_plan *chain_plan[KTM_MAX_CHANNELS]; /* NULL where the exact amplitude is cheap */
  ktm_channel channel[];
} ktm_model;

/* The tables outlive the model. */
ktm_status ktm_model_alloc(const ktm_settings *resolved, const ktm_weight_tables *tables,
                           ktm_mass_threshold threshold, ktm_model **model, ktm_error *error);
void ktm_model_free(ktm_model *model);

static inline ktm_kernel_model ktm_model_channel(const ktm_model *model, int channel) {
  KTM_ASSERT(channel >= 0 && channel < model->channel_count);
  return (ktm_kernel_model){model->parameters, &model->channel[channel], model->tables};
}

static inline const ktm_cpu_loops *ktm_model_loops(const ktm_model *model) {
  return model->process->loops[model->isa];
}

/* The partons beyond the Born ones. */
static inline int ktm_model_emissions(const ktm_model *model, int channel) {
  return model->channel[channel].partons - model->process->born_partons;
}

/* By cuts on jets. All channels are, or none. */
static inline bool ktm_model_is_steered(const ktm_model *model) {
  return model->channel[0].steering.steers;
}

/* The most that any of its amplitude plans needs; at least 1. */
size_t ktm_model_scratch_reals(const ktm_model *model);

/* Rough costs in seconds of one CPU core, from operation counts. They divide the effort, and must
 * not come from a clock, or equal settings would not give equal events. */
double ktm_candidate_cost(const ktm_model *model, int channel);
double ktm_survivor_cost(const ktm_model *model, int channel);   /* with the exact amplitude */
double ktm_refinement_cost(const ktm_model *model, int channel); /* 0 without a chain plan */

#endif
