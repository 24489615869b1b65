/* Settings are complete only once their process and their schemes have checked them, so that ends
 * here. */
#include "host/merging/schemes/choice.h"
#include "host/process/process.h"
#include "host/settings/table.h"

ktm_status ktm_settings_resolve(const ktm_settings *settings, ktm_command command,
                                ktm_settings **resolved, ktm_error *error) {
  KTM_TRY(ktm_settings_copy(settings, resolved, error));
  ktm_status status = ktm_resolve_table(*resolved, command, error);
  if (status == KTM_OK) status = ktm_process_of(&(*resolved)->process)->resolve(*resolved, error);
  if (status == KTM_OK && KTM_FOR_EVENTS >> command & 1)
    status = ktm_resolve_schemes(*resolved, command == KTM_COMMAND_COMPARE, error);
  if (status == KTM_OK) return KTM_OK;
  ktm_settings_free(*resolved);
  *resolved = NULL;
  return status;
}
