#include "host/settings/table.h"

#include "host/base/names.h"
#include "host/settings/value.h"

#include <limits.h>
#include <string.h>

const ktm_section *ktm_section_at(int index) {
  static const ktm_section *const sections[] = {
      &ktm_process_section, &ktm_sampling_section, &ktm_weighting_section,
      &ktm_shower_section,  &ktm_hadron_section,   &ktm_analysis_section,
      &ktm_run_section,     &ktm_general_section,  NULL};
  return sections[index];
}

/* Turns an index into the whole table into one into the section that it returns. */
static const ktm_section *section_of(int *index) {
  if (*index < 0 || *index >= KTM_MAX_SETTINGS) return NULL;
  const ktm_section *section;
  for (int i = 0; (section = ktm_section_at(i)) && *index >= (int)section->row_count; i++)
    *index -= (int)section->row_count;
  return section;
}

const ktm_setting *ktm_setting_at(int index) {
  const ktm_section *section = section_of(&index);
  return section ? &section->rows[index] : NULL;
}

int ktm_setting_index(const char *key) {
  const ktm_setting *row;
  for (int i = 0; key && (row = ktm_setting_at(i)); i++)
    if (ktm_same_name(key, row->key)) return i;
  return -1;
}

int ktm_setting_rival(int index) {
  return ktm_setting_index(ktm_setting_at(index)->rival);
}

ktm_status ktm_setting_find(const char *key, const char *dashes, int *index, ktm_error *error) {
  *index = ktm_setting_index(key);
  if (*index >= 0) return KTM_OK;
  if (!key) return ktm_fail(error, KTM_BAD_INPUT, "the key is missing");
  const char *nearest = "";
  int least = INT_MAX;
  const ktm_setting *row;
  for (int i = 0; (row = ktm_setting_at(i)); i++) {
    int distance = ktm_name_distance(key, row->key);
    if (distance >= least) continue;
    least = distance;
    nearest = row->key;
  }
  return ktm_fail(error, KTM_BAD_INPUT, "unknown setting '%s%.80s'; the nearest is '%s%s'", dashes,
                  key, dashes, nearest);
}

static const char *placeholder_of(const ktm_setting *row) {
  static const char *const usual[] = {
      [KTM_TYPE_INT] = "N",         [KTM_TYPE_COUNT] = "N",        [KTM_TYPE_REAL] = "X",
      [KTM_TYPE_ENERGY] = "GEV",    [KTM_TYPE_PAIR] = "X,Y",       [KTM_TYPE_FLAVOURS] = "Q,...",
      [KTM_TYPE_NUMBERS] = "X,...", [KTM_TYPE_NAMES] = "NAME,...", [KTM_TYPE_TEXT] = "TEXT",
      [KTM_TYPE_FILE] = "FILE",     [KTM_TYPE_FILES] = "FILE",     [KTM_TYPE_LINES] = "LINE"};
  if (row->placeholder) return row->placeholder;
  return row->type == KTM_TYPE_CHOICE ? row->choices : usual[row->type];
}

static const char *default_of(const ktm_setting *row) {
  if (row->initial_help) return row->initial_help;
  if (row->initial) return row->initial;
  return row->type == KTM_TYPE_SWITCH ? "off" : "none";
}

int ktm_setting_describe(int index, ktm_setting_info *info) {
  const ktm_section *section = section_of(&index);
  if (!section) return 0;
  const ktm_setting *row = &section->rows[index];
  *info = (ktm_setting_info){.key = row->key,
                             .section = section->title,
                             .help = row->help,
                             .placeholder = placeholder_of(row),
                             .default_text = default_of(row),
                             .choices = row->choices,
                             .letter = row->letter,
                             .commands = row->commands,
                             .is_file = row->type == KTM_TYPE_FILE || row->type == KTM_TYPE_FILES,
                             .decides_events = row->decides_events};
  ktm_describe_range(row, info->range, sizeof info->range);
  return 1;
}

const char *ktm_command_name(ktm_command command) {
  static const char *const names[] = {"run",     "me",    "xsec",  "rates", "compare",
                                      "analyse", "merge", "bench", "info",  "hadronize"};
  return (size_t)command < sizeof names / sizeof *names ? names[command] : NULL;
}
