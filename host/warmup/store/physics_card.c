#include "host/warmup/store/physics_card.h"

#include "host/analysis/jet_cuts.h"
#include "host/settings/table.h"

void ktm_write_physics_card(const ktm_settings *settings, ktm_buffer *card) {
  const bool sees_hadrons = ktm_cuts_on_hadrons(settings);
  const ktm_section *section;
  for (int i = 0; (section = ktm_section_at(i)); i++) {
    if (section == &ktm_analysis_section && !ktm_jet_cuts_active(&settings->analysis)) continue;
    for (const ktm_setting *row = section->rows; row < section->rows + section->row_count; row++)
      if (row->decides_events && !row->shares_warm_up && (sees_hadrons || !row->of_hadrons))
        ktm_settings_write_key(settings, row->key, card);
  }
}
