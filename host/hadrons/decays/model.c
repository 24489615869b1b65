#include "host/hadrons/decays/model.h"

#include "host/base/error.h"
#include "host/base/isa.h"

#include <stdlib.h>

KTM_DECLARE_FOR_EACH_ISA(const ktm_splitter, ktm_splitter);
KTM_DECLARE_FOR_EACH_ISA(const ktm_refiller, ktm_refiller);
KTM_DECLARE_FOR_EACH_ISA(const ktm_decayer, ktm_decayer);

/* The Particle Data Group's mass differences, in 1/ps. */
static double mixing_of(int32_t id) {
  const double mm_in_a_ps = 0.299792458;
  return (abs(id) == 511 ? 0.5069 : abs(id) == 531 ? 17.765 : 0) / mm_in_a_ps;
}

static ktm_status apply_settings(const ktm_decay_settings *settings, ktm_decay_model *model,
                                 ktm_error *error) {
  for (int s = 0; s < KTM_SPECIES_COUNT; s++) {
    const ktm_species_row *row = &ktm_species_table[s];
    const int32_t code = abs(row->id);
    model->species[s] = (ktm_decay_species){
        .mass = row->mass,
        .ctau = row->ctau,
        .mixing = mixing_of(row->id),
        .id = row->id,
        .decays = model->table.of[s].count > 0 && row->ctau <= settings->max_ctau,
        .is_pseudoscalar = code > 100 && code < 1000 && code % 10 <= 1};
  }
  for (int i = 0; i < settings->stable_count; i++) {
    const ktm_species s = ktm_species_of(settings->stable[i]);
    if (s == KTM_NO_SPECIES)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "stable: the particle table has no hadron or lepton with the PDG code %d",
                      (int)settings->stable[i]);
    model->species[s].decays = model->species[ktm_species_table[s].antiparticle].decays = false;
  }
  const bool has_cylinder = settings->cylinder[0] > 0;
  model->radius2 = has_cylinder ? square(settings->cylinder[0]) : INFINITY;
  model->half_length = has_cylinder ? settings->cylinder[1] : INFINITY;
  return KTM_OK;
}

ktm_status ktm_decay_model_alloc(const ktm_settings *resolved, const ktm_string_model *strings,
                                 ktm_decay_model **model, ktm_error *error) {
  static const ktm_splitter *const splitters[] = KTM_ADDRESS_FOR_EACH_ISA(ktm_splitter);
  static const ktm_refiller *const refillers[] = KTM_ADDRESS_FOR_EACH_ISA(ktm_refiller);
  static const ktm_decayer *const decayers[] = KTM_ADDRESS_FOR_EACH_ISA(ktm_decayer);
  *model = NULL;
  ktm_decay_model *made = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  const ktm_isa isa = ktm_isa_resolve((ktm_isa)resolved->sampling.isa);
  made->splitter = splitters[isa];
  made->refiller = refillers[isa];
  made->decayer = decayers[isa];
  made->strings = strings;
  made->products.table = &made->table;
  made->products.shapes = ktm_mass_shapes_of(strings);
  made->products.flavours = ktm_flavours_of(strings);
  ktm_tabulate_breaks(&resolved->hadrons.strings, &made->products);
  const ktm_status status = ktm_decay_table_fill(&made->table)
                                ? apply_settings(&resolved->hadrons.decays, made, error)
                                : ktm_out_of_memory(error);
  if (status == KTM_OK)
    *model = made;
  else
    ktm_decay_model_free(made);
  return status;
}

void ktm_decay_model_free(ktm_decay_model *model) {
  free(model);
}
