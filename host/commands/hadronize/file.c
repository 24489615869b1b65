#include "ktmerge/hadronize.h"

#include "host/commands/hadronize/loop.h"
#include "host/event/provenance.h"
#include "host/hadrons/particles.h"
#include "host/settings/stored_cards.h"
#include "host/settings/tunes.h"

typedef struct {
  ktm_settings *for_outputs, *for_hadrons;
  ktm_hadron_outputs outputs;
  ktm_parton_source source;
  ktm_hadron_recipe recipe;
} job;

/* A value that this version does not know leaves the default. */
static void inherit(ktm_settings *settings, const ktm_parton_source *source, const char *key) {
  char opening[32], value[32];
  snprintf(opening, sizeof opening, "\n%s: ", key);
  const char *line = strstr(source->info.card, opening);
  if (!line || ktm_settings_given(settings, key) || sscanf(line, "%*s %31s", value) != 1) return;
  if (ktm_settings_set(settings, key, value, NULL) != KTM_OK)
    ktm_warn(source->monitor, "%s has the %s %s, which is not known here, so the default applies",
             source->name, key, value);
}

/* A tune's strings were fitted together with its shower. */
static void warn_of_earlier_fit(const ktm_parton_source *source, const ktm_settings *resolved) {
  const char *card = source->info.card;
  if (resolved->general.tune != KTM_TUNE_LEP || !ktm_card_has_lines(card, "tune: lep") ||
      ktm_version_from_text(source->info.version) >= KTM_THIS_VERSION)
    return;
  ktm_buffer today = {0};
  ktm_settings_write_key(resolved, "alpha-s", &today);
  ktm_settings_write_key(resolved, "shower-cutoff", &today);
  if (!today.failed && !ktm_card_has_lines(card, today.data))
    ktm_warn(source->monitor,
             "%s is from ktmerge %s, with another alpha-s or shower-cutoff than today's tune lep, "
             "whose strings it gets: for the tune's agreement with data, make the partons again",
             source->name, source->info.version);
  ktm_buffer_free(&today);
}

static bool decays_taus(const ktm_decay_settings *decays) {
  for (int i = 0; i < decays->stable_count; i++)
    if (decays->stable[i] == KTM_TAU_ID) return false;
  return ktm_species_table[KTM_SPECIES(15)].ctau <= decays->max_ctau;
}

static ktm_status choose_hadrons(job *self, const ktm_settings *given, ktm_error *error) {
  ktm_settings *settings;
  KTM_TRY(ktm_settings_copy(given, &settings, error));
  inherit(settings, &self->source, "seed");
  inherit(settings, &self->source, "tune");
  const ktm_status status =
      ktm_settings_resolve(settings, KTM_COMMAND_HADRONIZE, &self->for_hadrons, error);
  ktm_settings_free(settings);
  KTM_TRY(status);
  warn_of_earlier_fit(&self->source, self->for_hadrons);
  self->source.warns_of_taus = decays_taus(&self->for_hadrons->hadrons.decays);
  return ktm_hadron_recipe_make(self->for_hadrons, &self->recipe, error);
}

static ktm_status begin(job *self, const ktm_settings *given, const char *path,
                        const ktm_monitor *monitor, ktm_error *error) {
  KTM_TRY(ktm_settings_resolve(given, KTM_COMMAND_HADRONIZE, &self->for_outputs, error));
  KTM_TRY(ktm_hadron_outputs_plan(self->for_outputs, path, &self->outputs, error));
  KTM_TRY(ktm_parton_source_open(path, monitor, &self->source, error));
  KTM_TRY(choose_hadrons(self, given, error));
  const bool streams = ktm_destinations_find(&self->outputs.destinations, KTM_TO_STREAM);
  KTM_TRY(ktm_parton_source_survey(&self->source, streams, error));
  return ktm_hadron_outputs_open(&self->outputs, &self->source, self->recipe.card.data, error);
}

static ktm_status hadronize(job *self, ktm_summary *summary, ktm_error *error) {
  const ktm_status status = ktm_hadronize_blocks(&self->recipe, &self->source, &self->outputs,
                                                 self->for_hadrons->sampling.threads, error);
  if (status == KTM_OK || (status == KTM_STOPPED && self->outputs.events > 0))
    KTM_TRY(
        ktm_hadron_outputs_finish(&self->outputs, &self->source, status == KTM_OK, summary, error));
  return status;
}

ktm_status ktm_hadronize_file(const ktm_settings *settings, const char *path,
                              const ktm_monitor *monitor, ktm_summary *summary, ktm_error *error) {
  *summary = (ktm_summary){0};
  job self = {0};
  ktm_status status = begin(&self, settings, path, monitor, error);
  if (status == KTM_OK)
    status = hadronize(&self, summary, error);
  else if (ktm_should_stop(monitor))
    status = ktm_fail(error, KTM_STOPPED, "stopped");
  ktm_hadron_recipe_free(&self.recipe);
  ktm_parton_source_free(&self.source);
  ktm_hadron_outputs_free(&self.outputs);
  ktm_settings_free(self.for_outputs);
  ktm_settings_free(self.for_hadrons);
  return status;
}
