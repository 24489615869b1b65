#include "host/hadrons/strings/model.h"

#include "host/base/error.h"
#include "host/base/isa.h"
#include "host/hadrons/alias.h"

#include <stdlib.h>

KTM_DECLARE_FOR_EACH_ISA(const ktm_fragmenter, ktm_fragmenter);

static void list_states(ktm_string_model *model) {
  int with_curtain = 2 * KTM_END_FLAVOURS;
  for (int i = 0; i < 2 * KTM_END_FLAVOURS; i++) {
    const int32_t id = (i % 2 ? -1 : 1) * ktm_end_code(i / 2);
    const ktm_diquark diquark = ktm_diquark_of(id);
    model->states[i] = (ktm_end_state){.flavours = {id, 0},
                                       .constituent_mass = ktm_constituent_mass(id),
                                       .parton_mass = ktm_parton_mass(id)};
    if (!ktm_is_diquark(id) || diquark.heavier > KTM_S_QUARK) continue;
    for (int curtain = KTM_D_QUARK; curtain <= KTM_S_QUARK; curtain++)
      if (curtain == diquark.heavier || curtain == diquark.lighter) {
        model->states[with_curtain] = model->states[i];
        model->states[with_curtain].curtain_mass = ktm_constituent_mass(curtain);
        model->states[with_curtain++].flavours.curtain = curtain;
      }
  }
  KTM_ASSERT(with_curtain == KTM_END_STATES);
}

static int state_of(const ktm_string_model *model, ktm_end_flavours end) {
  int state = ktm_state_of(end.id);
  while (model->states[state].flavours.id != end.id ||
         model->states[state].flavours.curtain != end.curtain)
    state++;
  return state;
}

int ktm_draw_leading_state(const ktm_string_model *model, int32_t id, uint32_t word) {
  const ktm_diquark diquark = ktm_diquark_of(id);
  if (!ktm_is_diquark(id) || diquark.heavier > KTM_S_QUARK) return ktm_state_of(id);
  const int curtain = ktm_leading_curtain(&model->settings, id, ktm_uniform_of(word));
  return state_of(model, (ktm_end_flavours){id, curtain});
}

int32_t ktm_draw_loop_triplet(const ktm_string_model *model, uint32_t word) {
  return model->states[ktm_step_at(&model->states[ktm_state_of(KTM_U_QUARK)], word).next_state]
      .flavours.id;
}

int ktm_z_table_of(int32_t old_end, int32_t new_end) {
  const int heaviest = ktm_is_diquark(old_end) ? ktm_diquark_of(old_end).heavier : abs(old_end);
  return 4 * (heaviest > KTM_S_QUARK ? heaviest - KTM_S_QUARK : 0) + 2 * ktm_is_diquark(old_end) +
         ktm_is_diquark(new_end);
}

/* From the old end i to the new one j, the function is z^(a_i - a_j - 1) (1 - z)^a_j exp(-b mT^2 /
 * z). A heavy quark adds z^(-r b m^2) (Bowler, Z. Phys. C11 (1981) 169). The Monash tune was fitted
 * with (1 - z)^a_i. */
static void tabulate_z(ktm_string_model *model) {
  const ktm_string_settings *settings = &model->settings;
  const double bowler[] = {0, settings->bowler_c, settings->bowler_b};
  for (int table = 0; table < KTM_Z_TABLES; table++) {
    const int heavy = table / 4;
    const double old_a = settings->a + (table & 2 ? settings->a_diquark : 0);
    const double new_a = settings->a + (table & 1 ? settings->a_diquark : 0);
    const double mass = heavy ? ktm_parton_mass(KTM_S_QUARK + heavy) : 0;
    const ktm_z_shape shape = {settings->symmetric_diquarks ? new_a : old_a, settings->b,
                               1 + new_a - old_a + bowler[heavy] * settings->b * mass * mass};
    ktm_tabulate_z(shape, mass * mass, &model->z[table]);
  }
}

/* A suppressed hadron makes the break choose again, so the weights need only be normalised. */
static bool tabulate_steps(ktm_string_model *model, int state) {
  const ktm_end_flavours end = model->states[state].flavours;
  const ktm_breaks breaks = ktm_breaks_at(&model->settings, end);
  ktm_step steps[KTM_STEP_COLUMNS] = {{0}};
  double weights[KTM_STEP_COLUMNS] = {0};
  int count = 0;
  for (const ktm_break *one = breaks.item; one < breaks.item + breaks.count; one++) {
    const ktm_projections *hadrons = ktm_projections_of(&model->flavours, one->a, one->b);
    KTM_ASSERT(count + hadrons->count <= KTM_STEP_COLUMNS);
    for (int i = 0; i < hadrons->count; i++, count++) {
      steps[count] = (ktm_step){hadrons->species[i], (uint8_t)state_of(model, one->next),
                                (uint8_t)ktm_z_table_of(end.id, one->next.id)};
      weights[count] = one->chance * hadrons->chance[i];
    }
  }
  ktm_alias_column columns[KTM_STEP_COLUMNS];
  if (!ktm_tabulate_aliases(weights, KTM_STEP_COLUMNS, columns)) return false;
  for (int i = 0; i < KTM_STEP_COLUMNS; i++)
    model->states[state].steps[i] =
        (ktm_step_column){columns[i].threshold, {steps[i], steps[columns[i].alias]}};
  return true;
}

ktm_status ktm_string_model_alloc(const ktm_settings *resolved, ktm_string_model **made,
                                  ktm_error *error) {
  static const ktm_fragmenter *const fragmenters[] = KTM_ADDRESS_FOR_EACH_ISA(ktm_fragmenter);
  ktm_string_model *model = calloc(1, sizeof *model);
  if (!model) return ktm_out_of_memory(error);
  model->settings = resolved->hadrons.strings;
  model->fragmenter = fragmenters[ktm_isa_resolve((ktm_isa)resolved->sampling.isa)];
  model->masses = ktm_mass_shapes_alloc();
  ktm_tabulate_flavours(&model->settings, &model->flavours);
  list_states(model);
  tabulate_z(model);
  bool complete = model->masses != NULL;
  for (int state = 0; complete && state < KTM_END_STATES; state++)
    complete = tabulate_steps(model, state);
  if (!complete) {
    ktm_string_model_free(model);
    return ktm_out_of_memory(error);
  }
  *made = model;
  return KTM_OK;
}

void ktm_string_model_free(ktm_string_model *model) {
  if (model) free(model->masses);
  free(model);
}

const ktm_flavour_model *ktm_flavours_of(const ktm_string_model *model) {
  return &model->flavours;
}

const ktm_mass_shapes *ktm_mass_shapes_of(const ktm_string_model *model) {
  return model->masses;
}
