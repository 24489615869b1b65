#include "host/hadrons/flavours.h"

void ktm_tabulate_flavours(const ktm_string_settings *settings, ktm_flavour_model *model) {
  for (int quark = KTM_D_QUARK; quark <= KTM_B_QUARK; quark++)
    for (int flavour = 0; flavour < KTM_END_FLAVOURS; flavour++) {
      const int32_t code = ktm_end_code(flavour), other = ktm_is_diquark(code) ? code : -code;
      model->hadrons[quark - 1][flavour][0] = ktm_project(settings, quark, other);
      model->hadrons[quark - 1][flavour][1] = ktm_project(settings, -quark, -other);
    }
}

const ktm_projections *ktm_projections_of(const ktm_flavour_model *model, int32_t a, int32_t b) {
  static const ktm_projections none;
  KTM_ASSERT(ktm_is_triplet(a) != ktm_is_triplet(b));
  const int32_t quark = ktm_is_diquark(a) ? b : a, other = a + b - quark;
  return ktm_is_diquark(quark) ? &none
                               : &model->hadrons[abs(quark) - 1][ktm_end_flavour(other)][quark < 0];
}
