/* Settings are complete only once their process and their schemes have checked them, so that ends
 * here. */
#include "host/merging/schemes/choice.h"
#include "host/process/process.h"
#include "host/settings/table.h"

static ktm_status resolve_in_place(ktm_settings *settings, ktm_command command, ktm_error *error) {
  const ktm_process *process = ktm_process_of(&settings->process);
  KTM_TRY(ktm_resolve_table(settings, command, error));
  KTM_TRY(process->resolve(settings, error));
  if (!(KTM_FOR_EVENTS >> command & 1)) return KTM_OK;
  if (settings->weighting.rescale != KTM_RESCALE_NONE &&
      settings->sampling.min_partons > process->born_partons)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "rescale: with min-partons above %d the sample is only a part of the total "
                    "cross section",
                    process->born_partons);
  return ktm_resolve_schemes(settings, command == KTM_COMMAND_COMPARE, error);
}

ktm_status ktm_settings_resolve(const ktm_settings *settings, ktm_command command,
                                ktm_settings **resolved, ktm_error *error) {
  KTM_TRY(ktm_settings_copy(settings, resolved, error));
  const ktm_status status = resolve_in_place(*resolved, command, error);
  if (status == KTM_OK) return KTM_OK;
  ktm_settings_free(*resolved);
  *resolved = NULL;
  return status;
}
