#include "host/process/process.h"

#include "host/settings/enhancement.h"

ktm_status ktm_process_parameters_alloc(const ktm_settings *resolved, ktm_mass_threshold threshold,
                                        ktm_process_parameters **parameters, ktm_error *error) {
  ktm_enhancement enhancement;
  KTM_TRY(ktm_parse_enhancement(resolved->sampling.enhance, &enhancement, error));
  const ktm_process *process = ktm_process_of(&resolved->process);
  KTM_TRY(process->parameters_alloc(&resolved->process, threshold, parameters, error));
  ktm_process_parameters *header = *parameters;
  KTM_ASSERT(header->bytes > 0);
  header->merging_scale2 = ktm_constant_of(square(resolved->sampling.merging_scale));
  header->hardest_power = ktm_constant_of(enhancement.hardest_power / 2);
  header->softest_power = ktm_constant_of(enhancement.softest_power / 2);
  header->scale_enhanced = enhancement.hardest_power != 0 || enhancement.softest_power != 0;
  return KTM_OK;
}

ktm_status ktm_point_methods_of(const ktm_process_settings *settings,
                                const ktm_point_methods **methods, ktm_error *error) {
  const ktm_process *process = ktm_process_of(settings);
  *methods = process->points;
  if (*methods) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "the process %s takes no single points", process->name);
}

ktm_status ktm_quark_pair_source_of(const ktm_process_settings *settings,
                                    ktm_quark_pair_source *source, ktm_error *error) {
  const ktm_process *process = ktm_process_of(settings);
  if (!process->quark_pair_source)
    return ktm_fail(error, KTM_BAD_INPUT, "the process %s has no NLL jet rates", process->name);
  *source = process->quark_pair_source(settings);
  return KTM_OK;
}
