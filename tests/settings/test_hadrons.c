/* The settings of hadrons: their defaults, their spelling in cards, and what is refused. */
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <string.h>

static ktm_buffer card_of(const char *flags) {
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "%s", flags);
  ktm_buffer card = {0};
  ktm_settings_write_card(settings, &card);
  ktm_settings_free(settings);
  return card;
}

static void expect_same_cards(const char *flags, const char *other_flags) {
  ktm_buffer a = card_of(flags), b = card_of(other_flags);
  cr_expect_str_eq(a.data, b.data);
  ktm_buffer_free(&a);
  ktm_buffer_free(&b);
}

Test(hadron_settings, bring_their_tune_and_their_file_unless_others_are_given) {
  ktm_settings *plain = resolved_settings(KTM_COMMAND_RUN, "--hadronize");
  ktm_settings *own = resolved_settings(KTM_COMMAND_RUN, "--hadronize --tune none -o a.h5");
  cr_expect_str_eq(ktm_settings_text(plain, "output", 0), "hadrons.hepmc.gz");
  cr_expect_str_eq(ktm_settings_text(own, "output", 0), "a.h5");
  cr_expect_eq(own->process.alpha_s, 0.118);
  cr_expect_eq(own->hadrons.strings.a, 0.68);
  expect_same_cards("--hadronize", "--hadronize --tune lep");
  ktm_settings_free(plain);
  ktm_settings_free(own);
}

Test(hadron_settings, stand_only_in_cards_of_hadrons) {
  ktm_buffer partons = card_of("--tune lep"), hadrons = card_of("--hadronize");
  const char *const keys[] = {
      "\nhadronize:", "\nlund-a:", "\nmax-ctau:", "\nrecord:", "\njet-level:"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
    cr_expect_null(strstr(partons.data, keys[i]), "%s", keys[i]);
    cr_expect_not_null(strstr(hadrons.data, keys[i]), "%s", keys[i]);
  }
  expect_same_cards("", "--hadronize=false --crossing-angle 0.03 --record final");
  expect_same_cards("", "--jet-level partons");
  ktm_buffer_free(&partons);
  ktm_buffer_free(&hadrons);
}

Test(hadron_settings, have_one_spelling) {
  expect_same_cards("--hadronize --stable -3122,310,3122 --vertex-spread 0,0,1e-3",
                    "--hadronize --stable 310,3122 --vertex-spread 0.0,0,0.001");
  expect_same_cards("--hadronize --stable none --decay-cylinder none --vertex-spread 0",
                    "--hadronize");
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "--hadronize --stable 9010221,-511");
  const ktm_decay_settings *decays = &settings->hadrons.decays;
  cr_expect(decays->stable_count == 2 && decays->stable[0] == 511 && decays->stable[1] == 9010221);
  ktm_settings_free(settings);
}

Test(hadron_settings, pythias_lines_choose_it_and_come_back_from_a_card) {
  ktm_buffer card = card_of("--hadronize --pythia StringZ:aLund=0.3 --pythia 111:mayDecay=off");
  ktm_settings *read = given_settings(KTM_COMMAND_RUN, "");
  cr_assert_eq(ktm_settings_read_text(read, card.data, card.size, "card", NULL), KTM_OK);
  cr_expect_eq(read->hadrons.hadronizer, KTM_HADRONIZER_PYTHIA);
  cr_expect_str_eq(ktm_settings_text(read, "pythia", 1), "111:mayDecay=off");
  ktm_settings_free(read);
  ktm_buffer_free(&card);
}

Test(hadron_settings, bad_ones_are_refused_by_name) {
  static const char *const cases[][2] = {
      {"--lund-a 0.5", "lund-a acts on hadrons"},
      {"--record full", "add --hadronize"},
      {"--min-jets 3 --jet-level hadrons", "jet-level acts on hadrons"},
      {"--hadronize --hadronizer lund --pythia a=b", "takes no settings of Pythia"},
      {"--hadronize --decay-cylinder 2250", "two numbers"},
      {"--hadronize --decay-cylinder 2250,0", "both the radius and the half length"},
      {"--hadronize --decay-cylinder -1,5", "out of range"},
      {"--hadronize --stable K0S", "PDG codes"},
      {"--hadronize --stable 310.5", "PDG codes"},
      {"--hadronize --stable 0", "PDG codes"},
      {"--hadronize --vertex-spread 1,2", "three widths"},
      {"--hadronize --vertex-spread 1,2,3,4", "three widths"},
      {"--hadronize --vertex-spread 1,-2,3", "three widths"},
      {"--hadronize --crossing-angle 30", "out of range"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    expect_refused_flags(KTM_COMMAND_RUN, cases[i][0], cases[i][1]);
}
