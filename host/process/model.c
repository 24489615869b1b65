#include "host/process/model.h"

#include "host/process/channel.h"

#include <stdlib.h>

/* Below this, sampling a survivor once more costs what its refinement could save. */
static const double fewest_operations_to_refine = 20000;

static ktm_status add_channels(const ktm_settings *resolved, ktm_model *model, ktm_error *error) {
  model->channel_count = model->process->list_channels(resolved, model->spec);
  KTM_ASSERT(model->channel_count <= KTM_MAX_CHANNELS);
  for (int c = 0; c < model->channel_count; c++) {
    const ktm_channel_spec *spec = &model->spec[c];
    KTM_ASSERT(spec->partons >= model->process->born_partons && spec->partons <= KTM_MAX_PARTONS);
    KTM_ASSERT(spec->pairs >= 0 && spec->pairs <= KTM_MAX_PAIRS);
    KTM_ASSERT(spec->empty_without < c && spec->candidate_seconds > 0);
    model->channel[c] = (ktm_channel){.initial_state = spec->initial_state,
                                      .partons = spec->partons,
                                      .pairs = spec->pairs,
                                      .trace_cells = spec->trace_cells};
    ktm_flatten_axes(&model->channel[c]);
    KTM_TRY(ktm_amplitude_plan_alloc(spec->amplitude.partons, spec->amplitude.pairs,
                                     spec->amplitude.massive, &model->plan[c], error));
    if (model->plan[c]->operations >= fewest_operations_to_refine)
      KTM_TRY(ktm_chain_plan_alloc(spec->amplitude.partons, spec->amplitude.pairs,
                                   spec->amplitude.massive, &model->chain_plan[c], error));
  }
  return KTM_OK;
}

ktm_status ktm_model_alloc(const ktm_settings *resolved, const ktm_weight_tables *tables,
                           ktm_mass_threshold threshold, ktm_model **built, ktm_error *error) {
  ktm_model *model = calloc(1, sizeof *model + KTM_MAX_CHANNELS * sizeof(ktm_channel));
  if (!model) return ktm_out_of_memory(error);
  model->isa = ktm_isa_resolve((ktm_isa)resolved->sampling.isa);
  model->process = ktm_process_of(&resolved->process);
  model->tables = tables;
  ktm_status status = ktm_process_parameters_alloc(resolved, threshold, &model->parameters, error);
  if (status == KTM_OK) status = add_channels(resolved, model, error);
  if (status != KTM_OK) {
    ktm_model_free(model);
    return status;
  }
  *built = model;
  return KTM_OK;
}

void ktm_model_free(ktm_model *model) {
  if (!model) return;
  for (int c = 0; c < model->channel_count; c++) {
    free(model->plan[c]);
    free(model->chain_plan[c]);
  }
  free(model->parameters);
  free(model);
}

size_t ktm_model_scratch_reals(const ktm_model *model) {
  size_t most = 1;
  for (int c = 0; c < model->channel_count; c++)
    if ((size_t)model->plan[c]->scratch_reals > most) most = (size_t)model->plan[c]->scratch_reals;
  return most;
}

double ktm_candidate_cost(const ktm_model *model, int channel) {
  return model->spec[channel].candidate_seconds;
}

static double amplitude_cost(const ktm_model *model, int channel, const ktm_amplitude_plan *plan) {
  return 60e-9 + ktm_candidate_cost(model, channel) + 6e-11 * plan->operations;
}

double ktm_survivor_cost(const ktm_model *model, int channel) {
  return amplitude_cost(model, channel, model->plan[channel]);
}

double ktm_refinement_cost(const ktm_model *model, int channel) {
  const ktm_amplitude_plan *plan = model->chain_plan[channel];
  return plan ? amplitude_cost(model, channel, plan) : 0;
}
