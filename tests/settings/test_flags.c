#include "host/settings/table.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

Test(flags, defaults_are_the_documented_ones) {
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "");
  cr_expect_eq(settings->process.energy, 91.1876);
  cr_expect_eq(settings->sampling.y_ini, pow(10, -2.4));
  cr_expect_float_eq(settings->sampling.merging_scale, 91.1876 * pow(10, -1.2), 1e-13);
  cr_expect_eq(settings->sampling.max_partons, 6);
  cr_expect_eq(settings->run.events, 100000);
  cr_expect_geq(settings->sampling.threads, 1);
  cr_expect_str_eq(settings->run.outputs.item[0], "events.lhe.gz");
  cr_expect_not(ktm_settings_given(settings, "energy"));
  ktm_settings_free(settings);
}

Test(flags, take_every_usual_form) {
  ktm_settings *settings = given_settings(
      KTM_COMMAND_RUN, "--energy=240 --polarisation -0.8,0.3 -n5k -o - -o=b.lhe --Max_Partons 4 "
                       "--isr --weighted=no --seed 2 --seed 3");
  cr_expect_eq(settings->process.energy, 240);
  cr_expect_eq(settings->process.polarisation[0], -0.8);
  cr_expect_eq(settings->run.events, 5000);
  cr_expect_eq(settings->run.outputs.count, 2);
  cr_expect_str_eq(settings->run.outputs.item[0], "-");
  cr_expect_str_eq(settings->run.outputs.item[1], "b.lhe");
  cr_expect_eq(settings->sampling.max_partons, 4);
  cr_expect(settings->process.isr && !settings->sampling.weighted);
  cr_expect_eq(settings->sampling.seed, 3);
  ktm_settings_free(settings);
}

Test(flags, faults_are_named) {
  static const char *const cases[][2] = {
      {"--enrgy 91", "unknown setting '--enrgy'; the nearest is '--energy'"},
      {"--yini 0.1", "nearest is '--y-ini'"},
      {"--polarization 0,0", "nearest is '--polarisation'"},
      {"--nevents 5", "nearest is '--events'"},
      {"-z", "unknown flag '-z'"},
      {"--energy", "--energy needs a value"},
      {"--energy --isr", "--energy needs a value"},
      {"--energy -5", "energy: '-5' is out of range"},
      {"--energy nan", "is not an energy"},
      {"--max-partons 9", "max-partons: '9' is out of range: 2 to 8"},
      {"--max-partons 2.5", "is not a whole number"},
      {"--events 0", "out of range"},
      {"--seed -1", "is not a whole number"},
      {"--backend gpu", "is not one of auto|cpu|cuda"},
      {"--massive-quarks t", "is not a list of quarks"},
      {"--polarisation 0.8", "two numbers"},
      {"--isr=maybe", "is not true or false"},
      {"--y-ini 0.1 --merging-scale 5", "not both"},
      {"--rel-error 0.1", "--rel-error has no meaning for 'run'"},
      {"--min-partons 5 --max-partons 4", "min-partons (5) is above max-partons (4)"},
      {"stray", "unexpected argument 'stray'"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    expect_refused_flags(KTM_COMMAND_RUN, cases[i][0], cases[i][1]);
}

Test(flags, a_later_key_replaces_its_rival) {
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "--merging-scale 5"), *resolved;
  cr_assert_eq(ktm_settings_set(settings, "y-ini", "0.01", NULL), KTM_OK);
  cr_assert_eq(ktm_settings_resolve(settings, KTM_COMMAND_RUN, &resolved, NULL), KTM_OK);
  cr_expect_float_eq(resolved->sampling.merging_scale, 9.11876, 1e-13);
  ktm_settings_free(settings);
  ktm_settings_free(resolved);
}

Test(flags, a_suggestion_yields_to_a_given_key) {
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "--alpha-s 0.12");
  cr_assert_eq(ktm_settings_suggest(settings, "alpha-s", "0.13", NULL), KTM_OK);
  cr_assert_eq(ktm_settings_suggest(settings, "z-width", "2", NULL), KTM_OK);
  cr_expect_eq(settings->process.alpha_s, 0.12);
  cr_expect_eq(settings->process.z_width, 2);
  cr_expect_not(ktm_settings_given(settings, "z-width"));
  ktm_settings_free(settings);
}

Test(flags, a_command_ignores_the_keys_of_others) {
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "--isr --energy 240"), *resolved;
  cr_assert_eq(ktm_settings_resolve(settings, KTM_COMMAND_RATES, &resolved, NULL), KTM_OK);
  cr_expect_not(resolved->process.isr);
  cr_expect_eq(resolved->process.energy, 240);
  ktm_settings_free(settings);
  ktm_settings_free(resolved);
}

Test(table, rows_are_complete_and_distinct) {
  const ktm_setting *row;
  int count = 0;
  for (; (row = ktm_setting_at(count)); count++) {
    cr_expect_eq(ktm_setting_index(row->key), count, "%s stands twice", row->key);
    cr_expect(row->commands && row->help && row->help[strlen(row->help) - 1] == '.', "%s",
              row->key);
    cr_expect(!row->rival || ktm_setting_rival(ktm_setting_rival(count)) == count, "%s", row->key);
    for (int i = 0; i < count; i++) {
      cr_expect_neq(ktm_setting_at(i)->offset, row->offset, "%s shares its field", row->key);
      cr_expect(!row->letter || ktm_setting_at(i)->letter != row->letter, "%s", row->key);
    }
  }
  cr_expect_lt(count, KTM_MAX_SETTINGS, "raise KTM_MAX_SETTINGS");
}
