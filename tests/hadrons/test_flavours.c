#include "host/hadrons/strings/model.h"
#include "tests/hadrons/quark_content.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>

static ktm_string_model *model_of(const char *flags) {
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "--hadronize --tune none %s", flags);
  ktm_string_model *model;
  ktm_error error;
  cr_assert_eq(ktm_string_model_alloc(settings, &model, &error), KTM_OK);
  ktm_settings_free(settings);
  return model;
}

/* Of the first hadron off a quark, as the alias table gives it. */
static double chance_of(const ktm_string_model *model, int32_t end, int32_t id) {
  double chance = 0;
  for (int i = 0; i < KTM_STEP_COLUMNS; i++) {
    const ktm_step_column *column = &model->states[ktm_state_of(end)].steps[i];
    const double own = column->threshold * 0x1p-32;
    chance += own * (ktm_species_table[column->step[0].species].id == id) +
              (1 - own) * (ktm_species_table[column->step[1].species].id == id);
  }
  return chance / KTM_STEP_COLUMNS;
}

Test(flavours, every_step_conserves_every_flavour_also_at_the_ends_of_the_ranges) {
  static const char *const cases[] = {
      "",
      "--diquark-suppression 1 --strange-suppression 1 --spin-1-diquark-suppression 1 "
      "--popcorn-rate 2",
      "--diquark-suppression 0 --strange-suppression 0 --spin-1-diquark-suppression 0 "
      "--popcorn-rate 0 "
      "--decuplet-suppression 0 --eta-suppression 0 --eta-prime-suppression 0 --vector-ratio-ud 0"};
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    ktm_string_model *model = model_of(cases[c]);
    int faults = 0;
    for (const ktm_end_state *state = model->states; state < model->states + KTM_END_STATES;
         state++)
      for (uint64_t word = 0; word <= UINT32_MAX; word += (1 << 24) - 1) {
        const ktm_step step = ktm_step_at(state, (uint32_t)word);
        int net[6] = {0};
        add_quarks(net, state->flavours.id, 1);
        add_quarks(net, ktm_species_table[step.species].id, -1);
        add_quarks(net, model->states[step.next_state].flavours.id, -1);
        faults += has_net_quarks(net) || step.species == KTM_NO_SPECIES;
      }
    cr_expect_eq(faults, 0, "%s", cases[c]);
    ktm_string_model_free(model);
  }
}

Test(flavours, mesons_have_the_ratios_that_the_settings_name) {
  ktm_string_model *model =
      model_of("--strange-suppression 0.3 --vector-ratio-b 1.7 --vector-ratio-ud 0.4 "
               "--eta-suppression 1 --eta-prime-suppression 1");
  cr_expect_float_eq(chance_of(model, -5, 531) / chance_of(model, -5, 521), 0.3, 1e-6);
  cr_expect_float_eq(chance_of(model, -5, 523) / chance_of(model, -5, 521), 1.7, 1e-6);
  cr_expect_float_eq(chance_of(model, 2, 213) / chance_of(model, 2, 211), 0.4, 1e-6);
  /* Isospin, and the completeness of the neutral states. */
  cr_expect_float_eq(chance_of(model, 2, 111) / chance_of(model, 2, 211), 0.5, 1e-6);
  cr_expect_float_eq(chance_of(model, 2, 221) + chance_of(model, 2, 331), chance_of(model, 2, 111),
                     1e-6);
  ktm_string_model_free(model);
}

Test(flavours, without_suppression_all_56_states_of_su6_are_equally_likely) {
  ktm_string_model *model = model_of(
      "--strange-suppression 1 --strange-diquark-suppression 1 --spin-1-diquark-suppression 1 "
      "--popcorn-rate 0 --eta-suppression 1 --eta-prime-suppression 1");
  static const int32_t baryons[] = {2212, 2112, 3122, 3222, 3212, 3112, 3322, 3312, 2224,
                                    2214, 2114, 1114, 3224, 3214, 3114, 3324, 3314, 3334};
  double per_state[sizeof baryons / sizeof *baryons] = {0};
  for (size_t i = 0; i < sizeof baryons / sizeof *baryons; i++) {
    for (int32_t quark = 1; quark <= 3; quark++)
      per_state[i] += chance_of(model, quark, baryons[i]) / (baryons[i] % 10);
    cr_expect_float_eq(per_state[i] / per_state[0], 1, 1e-5, "%d", baryons[i]);
  }
  ktm_string_model_free(model);
}
