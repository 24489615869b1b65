#include "host/process/model.h"

#include "host/base/error.h"
#include "host/process/channel.h"
#include "host/process/electroweak.h"
#include "host/process/radiation.h"
#include "host/settings/enhancement.h"

#include <stdlib.h>

static ktm_status describe_process(const ktm_settings *settings, ktm_mass_threshold threshold,
                                   ktm_process_parameters *process, ktm_error *error) {
  const ktm_process_settings *given = &settings->process;
  ktm_enhancement enhancement;
  KTM_TRY(ktm_parse_enhancement(settings->sampling.enhance, &enhancement, error));
  *process = (ktm_process_parameters){
      .electroweak = ktm_electroweak_of(given),
      .energy = ktm_constant_of(given->energy),
      .min_energy = ktm_constant_of(given->min_energy),
      .beam_spread = ktm_constant_of(given->beam_spread),
      .merging_scale2 = ktm_constant_of(square(settings->sampling.merging_scale)),
      .hardest_power = ktm_constant_of(enhancement.hardest_power / 2),
      .softest_power = ktm_constant_of(enhancement.softest_power / 2),
      .spread = given->beam_spread > 0,
      .isr = given->isr,
      .scale_enhanced = enhancement.hardest_power != 0 || enhancement.softest_power != 0};
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++) {
    double amplitude_mass = ktm_amplitude_mass(given, flavour);
    process->threshold_mass[flavour] = ktm_constant_of(
        threshold == KTM_HOLD_SHOWER_MASSES ? ktm_quark_mass(given, flavour) : amplitude_mass);
    process->wanted[flavour] = ktm_constant_of(given->flavours >> flavour & 1);
    process->massive |= amplitude_mass > 0;
  }
  if (given->isr) ktm_tabulate_radiation(process, ktm_highest_energy(given));
  return KTM_OK;
}

static ktm_status add_channels(const ktm_sampling_settings *sampling, ktm_model *model,
                               ktm_error *error) {
  for (int partons = sampling->min_partons; partons <= sampling->max_partons; partons++)
    for (int pairs = 1; 2 * pairs <= partons; pairs++) {
      const int c = model->channel_count++;
      ktm_start_channel(&model->process, partons, pairs, &model->channel[c]);
      KTM_TRY(
          ktm_amplitude_plan_alloc(partons, pairs, model->process.massive, &model->plan[c], error));
    }
  return KTM_OK;
}

ktm_status ktm_model_alloc(const ktm_settings *resolved, const ktm_weight_tables *tables,
                           ktm_mass_threshold threshold, ktm_model **built, ktm_error *error) {
  ktm_model *model = calloc(1, sizeof *model + KTM_MAX_CHANNELS * sizeof(ktm_channel));
  if (!model) return ktm_out_of_memory(error);
  model->isa = ktm_isa_resolve((ktm_isa)resolved->sampling.isa);
  model->tables = tables;
  ktm_status status = describe_process(resolved, threshold, &model->process, error);
  if (status == KTM_OK) status = add_channels(&resolved->sampling, model, error);
  if (status != KTM_OK) {
    ktm_model_free(model);
    return status;
  }
  *built = model;
  return KTM_OK;
}

void ktm_model_free(ktm_model *model) {
  if (!model) return;
  for (int c = 0; c < model->channel_count; c++)
    free(model->plan[c]);
  free(model);
}

size_t ktm_model_scratch_reals(const ktm_model *model) {
  size_t most = 1;
  for (int c = 0; c < model->channel_count; c++)
    if ((size_t)model->plan[c]->scratch_reals > most) most = (size_t)model->plan[c]->scratch_reals;
  return most;
}

double ktm_candidate_cost(const ktm_model *model, int channel) {
  const int partons = model->channel[channel].partons;
  return 6e-9 * partons * partons + (model->process.isr ? 60e-9 : 0);
}

double ktm_survivor_cost(const ktm_model *model, int channel) {
  return 60e-9 + ktm_candidate_cost(model, channel) +
         6e-11 * (double)model->plan[channel]->operations;
}
