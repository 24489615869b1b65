#include "ktmerge/hadronize.h"

#include "host/commands/hadronize/events.h"
#include "host/event/range.h"

#include <stdlib.h>

struct ktm_hadronizer {
  ktm_hadron_recipe recipe;
  ktm_hadron_scratch scratch;
  uint64_t events;
};

ktm_status ktm_hadronizer_alloc(const ktm_settings *settings, ktm_hadronizer **hadronizer,
                                ktm_error *error) {
  *hadronizer = NULL;
  ktm_settings *resolved;
  KTM_TRY(ktm_settings_resolve(settings, KTM_COMMAND_HADRONIZE, &resolved, error));
  ktm_hadronizer *made = calloc(1, sizeof *made);
  const ktm_status status =
      made ? ktm_hadron_recipe_make(resolved, &made->recipe, error) : ktm_out_of_memory(error);
  ktm_settings_free(resolved);
  if (status == KTM_OK)
    *hadronizer = made;
  else
    ktm_hadronizer_free(made);
  return status;
}

void ktm_hadronizer_free(ktm_hadronizer *hadronizer) {
  if (!hadronizer) return;
  ktm_hadron_scratch_free(&hadronizer->scratch);
  ktm_hadron_recipe_free(&hadronizer->recipe);
  free(hadronizer);
}

ktm_status ktm_hadronizer_apply(ktm_hadronizer *hadronizer, const ktm_event_record *partons,
                                ktm_event_record *hadrons, ktm_error *error) {
  if (partons == hadrons)
    return ktm_fail(error, KTM_BAD_INPUT, "the hadrons need another record than the partons");
  const size_t count = partons->at.count, held = hadrons->at.count;
  for (size_t first = 0; first < count; first += KTM_HADRON_GROUP) {
    const ktm_rows group = {first, ktm_min_u64(count - first, KTM_HADRON_GROUP)};
    const ktm_status status = ktm_hadronize_rows(&hadronizer->recipe, &hadronizer->scratch, partons,
                                                 group, hadronizer->events + first, hadrons, error);
    if (status == KTM_OK) continue;
    ktm_record_truncate(hadrons, held);
    return status;
  }
  hadronizer->events += count;
  return KTM_OK;
}

const char *ktm_hadronizer_card(const ktm_hadronizer *hadronizer) {
  return hadronizer->recipe.card.data;
}
