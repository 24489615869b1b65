#include "host/hadrons/pythia/lines.h"

#include "host/base/number.h"
#include "host/settings/table.h"

#include <string.h>

static void end_line(ktm_buffer *lines) {
  ktm_buffer_append(lines, "", 1);
}

static void add_number(ktm_buffer *lines, const char *name, size_t length, double value) {
  ktm_buffer_printf(lines, "%.*s = %s", (int)length, name, ktm_number_to_text(value).text);
  end_line(lines);
}

static void add_named(ktm_buffer *lines, const char *name, double value) {
  add_number(lines, name, strlen(name), value);
}

/* A row's help names its parameter, so the manual cannot differ from what Pythia gets. */
static void add_string_parameters(const ktm_settings *resolved, ktm_buffer *lines) {
  static const char mark[] = "(Pythia's ";
  for (size_t i = 0; i < ktm_hadron_section.row_count; i++) {
    const ktm_setting *row = &ktm_hadron_section.rows[i];
    const char *name = strstr(row->help, mark);
    if (!name || row->type != KTM_TYPE_REAL) continue;
    name += sizeof mark - 1;
    add_number(lines, name, strcspn(name, ")"), ktm_settings_number(resolved, row->key));
  }
}

static void add_decay_limits(const ktm_decay_settings *decays, ktm_buffer *lines) {
  add_named(lines, "ParticleDecays:tau0Max", decays->max_ctau);
  if (decays->cylinder[0] > 0) {
    ktm_buffer_printf(lines, "ParticleDecays:limitCylinder = on");
    end_line(lines);
    add_named(lines, "ParticleDecays:xyMax", decays->cylinder[0]);
    add_named(lines, "ParticleDecays:zMax", decays->cylinder[1]);
  }
  for (int i = 0; i < decays->stable_count; i++) {
    ktm_buffer_printf(lines, "%d:mayDecay = off", decays->stable[i]);
    end_line(lines);
  }
}

void ktm_pythia_lines(const ktm_settings *resolved, ktm_buffer *lines) {
  add_string_parameters(resolved, lines);
  ktm_buffer_printf(lines, "StringZ:useOldAExtra = %s",
                    resolved->hadrons.strings.symmetric_diquarks ? "off" : "on");
  end_line(lines);
  add_decay_limits(&resolved->hadrons.decays, lines);
  const ktm_text_list *own = &resolved->hadrons.pythia_lines;
  for (int i = 0; i < own->count; i++)
    ktm_buffer_append(lines, own->item[i], strlen(own->item[i]) + 1);
}
