#include "host/settings/settings.h"

#include "host/settings/tunes.h"
#include "host/settings/value.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct ktm_kept_text {
  struct ktm_kept_text *next;
  char text[];
};

char *ktm_settings_keep(ktm_settings *settings, const char *text) {
  size_t bytes = strlen(text) + 1;
  struct ktm_kept_text *kept = malloc(sizeof *kept + bytes);
  if (!kept) return NULL;
  kept->next = settings->kept_texts;
  settings->kept_texts = kept;
  return memcpy(kept->text, text, bytes);
}

void ktm_settings_free(ktm_settings *settings) {
  if (!settings) return;
  for (struct ktm_kept_text *kept = settings->kept_texts, *next; kept; kept = next) {
    next = kept->next;
    free(kept);
  }
  free(settings);
}

/* Hands over new settings if `status` is good, and frees them otherwise. */
static ktm_status hand_over(ktm_status status, ktm_settings *made, ktm_settings **result) {
  if (status != KTM_OK) ktm_settings_free(made);
  *result = status == KTM_OK ? made : NULL;
  return status;
}

ktm_status ktm_settings_alloc(ktm_settings **settings, ktm_error *error) {
  ktm_settings *made = calloc(1, sizeof *made);
  ktm_status status = made ? KTM_OK : ktm_out_of_memory(error);
  const ktm_setting *row;
  for (int i = 0; status == KTM_OK && (row = ktm_setting_at(i)); i++)
    status = ktm_value_reset(made, row, error);
  return hand_over(status, made, settings);
}

/* The text fields of a row, and their number. */
static const char **texts_of(const ktm_settings *settings, const ktm_setting *row, int *count) {
  if (ktm_is_repeated(row)) {
    ktm_text_list *list = ktm_field(settings, row);
    *count = list->count;
    return list->item;
  }
  *count = ktm_holds_text(row);
  return ktm_field(settings, row);
}

static ktm_status copy_into(ktm_settings *copy, const ktm_settings *settings, ktm_error *error) {
  *copy = *settings;
  copy->kept_texts = NULL;
  const ktm_setting *row;
  for (int i = 0, count; (row = ktm_setting_at(i)); i++)
    for (const char **text = texts_of(copy, row, &count); count--; text++) {
      *text = ktm_settings_keep(copy, *text);
      if (!*text) return ktm_out_of_memory(error);
    }
  return KTM_OK;
}

ktm_status ktm_settings_copy(const ktm_settings *settings, ktm_settings **copy, ktm_error *error) {
  ktm_settings *made = malloc(sizeof *made);
  return hand_over(made ? copy_into(made, settings, error) : ktm_out_of_memory(error), made, copy);
}

static ktm_status forget(ktm_settings *settings, int index, ktm_error *error) {
  settings->given[index] = false;
  return ktm_value_reset(settings, ktm_setting_at(index), error);
}

static ktm_status give(ktm_settings *settings, const char *key, const char *value, bool append,
                       ktm_error *error) {
  int index;
  KTM_TRY(ktm_setting_find(key, "", &index, error));
  const ktm_setting *row = ktm_setting_at(index);
  if (append && !ktm_is_repeated(row))
    return ktm_fail(error, KTM_BAD_INPUT, "%s takes one value", row->key);
  KTM_TRY(ktm_value_store(settings, row, value, append && settings->given[index], error));
  settings->given[index] = true;
  return row->rival ? forget(settings, ktm_setting_rival(index), error) : KTM_OK;
}

ktm_status ktm_settings_set(ktm_settings *settings, const char *key, const char *value,
                            ktm_error *error) {
  return give(settings, key, value, false, error);
}

ktm_status ktm_settings_add(ktm_settings *settings, const char *key, const char *value,
                            ktm_error *error) {
  return give(settings, key, value, true, error);
}

ktm_status ktm_settings_suggest(ktm_settings *settings, const char *key, const char *value,
                                ktm_error *error) {
  int index;
  KTM_TRY(ktm_setting_find(key, "", &index, error));
  const ktm_setting *row = ktm_setting_at(index);
  if (settings->given[index] || ktm_settings_given(settings, row->rival)) return KTM_OK;
  return ktm_value_store(settings, row, value, false, error);
}

int ktm_settings_given(const ktm_settings *settings, const char *key) {
  int index = ktm_setting_index(key);
  return index >= 0 && settings->given[index];
}

double ktm_settings_number(const ktm_settings *settings, const char *key) {
  const ktm_setting *row = ktm_setting_at(ktm_setting_index(key));
  if (!row) return NAN;
  const void *field = ktm_field(settings, row);
  if (row->type == KTM_TYPE_SWITCH) return *(const bool *)field;
  if (row->type == KTM_TYPE_INT || row->type == KTM_TYPE_CHOICE) return *(const int *)field;
  if (row->type == KTM_TYPE_COUNT) return (double)*(const uint64_t *)field;
  return row->type == KTM_TYPE_REAL || row->type == KTM_TYPE_ENERGY ? *(const double *)field : NAN;
}

const char *ktm_settings_text(const ktm_settings *settings, const char *key, int index) {
  const ktm_setting *row = ktm_setting_at(ktm_setting_index(key));
  if (!row) return NULL;
  int count;
  const char **texts = texts_of(settings, row, &count);
  return index >= 0 && index < count ? texts[index] : NULL;
}

/* Partons that are made for strings get the tune that was fitted with them. */
static ktm_status suggest_for_hadrons(ktm_settings *settings, ktm_command command,
                                      ktm_error *error) {
  if (command != KTM_COMMAND_HADRONIZE)
    KTM_TRY(ktm_settings_suggest(settings, "tune", "lep", error));
  return ktm_settings_suggest(settings, "output", "hadrons.hepmc.gz", error);
}

ktm_status ktm_resolve_table(ktm_settings *settings, ktm_command command, ktm_error *error) {
  if (!ktm_command_name(command))
    return ktm_fail(error, KTM_BAD_INPUT, "there is no command number %d", (int)command);
  const ktm_setting *row;
  for (int i = 0; (row = ktm_setting_at(i)); i++)
    if (!(row->commands >> command & 1)) KTM_TRY(forget(settings, i, error));
  settings->hadrons.on |= command == KTM_COMMAND_HADRONIZE;
  if (settings->hadrons.on) KTM_TRY(suggest_for_hadrons(settings, command, error));
  KTM_TRY(ktm_apply_tune(settings, error));
  const ktm_section *section;
  for (int i = 0; (section = ktm_section_at(i)); i++)
    if (section->resolve) KTM_TRY(section->resolve(settings, command, error));
  return KTM_OK;
}
