#include "host/settings/table.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <string.h>

static ktm_buffer card_of(const ktm_settings *settings) {
  ktm_buffer card = {0};
  ktm_settings_write_card(settings, &card);
  return card;
}

static void expect_same_numbers(const ktm_settings *a, const ktm_settings *b) {
  const ktm_setting *row;
  for (int i = 0; (row = ktm_setting_at(i)); i++) {
    double first = ktm_settings_number(a, row->key), second = ktm_settings_number(b, row->key);
    if (row->decides_events) cr_expect(!(first < second || first > second), "%s", row->key);
  }
}

Test(round_trip, a_written_card_reads_back_to_the_same_settings) {
  static const char *const cases[] = {
      "",
      "--merging-scale 7.1 --energy 0.365TeV --seed 18446744073709551615",
      "--y-ini 10^-2.7 --isr --polarisation -0.8,0.3 --flavours b,c --massive-quarks b",
      "--no-shower --weighted --min-partons 3 --max-partons 4 --precision mixed",
      "--min-jets 3 --beam-spread 0.1% --alpha-s 0.1234567890123456",
      "--hadronize",
      "--hadronize --tune none --stable 9010221,310 --decay-cylinder 2250,2500 --record final",
      "--hadronize --vertex-spread 5.96e-3,23.8e-6,0.4 --crossing-angle 0.03 --jet-level hadrons"};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    ktm_settings *first = resolved_settings(KTM_COMMAND_RUN, "%s", cases[i]);
    ktm_settings *read = given_settings(KTM_COMMAND_RUN, ""), *second;
    ktm_buffer card = card_of(first);
    ktm_error error = {0};
    cr_assert_eq(ktm_settings_read_text(read, card.data, card.size, "header", &error), KTM_OK, "%s",
                 error.message);
    cr_assert_eq(ktm_settings_resolve(read, KTM_COMMAND_RUN, &second, &error), KTM_OK, "%s",
                 error.message);
    ktm_buffer again = card_of(second);
    cr_expect_str_eq(card.data, again.data);
    expect_same_numbers(first, second);
    ktm_buffer_free(&card);
    ktm_buffer_free(&again);
    ktm_settings_free(first);
    ktm_settings_free(read);
    ktm_settings_free(second);
  }
}

Test(round_trip, the_card_leaves_out_what_does_not_decide_the_events) {
  ktm_settings *plain = resolved_settings(KTM_COMMAND_RUN, "");
  ktm_settings *other = resolved_settings(KTM_COMMAND_RUN, "--threads 7 -o a.lhe --force --json");
  ktm_buffer a = card_of(plain), b = card_of(other);
  cr_expect_str_eq(a.data, b.data);
  cr_expect_not_null(strstr(a.data, "\nenergy: 91.1876\n"));
  ktm_buffer_free(&a);
  ktm_buffer_free(&b);
  ktm_settings_free(plain);
  ktm_settings_free(other);
}

Test(tune, yields_to_given_keys_and_to_commands_without_events) {
  ktm_settings *given = given_settings(KTM_COMMAND_RUN, "--tune apacic --max-partons 4");
  ktm_settings *run, *xsec;
  cr_assert_eq(ktm_settings_resolve(given, KTM_COMMAND_RUN, &run, NULL), KTM_OK);
  cr_assert_eq(ktm_settings_resolve(given, KTM_COMMAND_XSEC, &xsec, NULL), KTM_OK);
  cr_expect_eq(run->process.alpha_s, 0.1127);
  cr_expect_eq(run->sampling.max_partons, 4);
  cr_expect_eq(xsec->process.alpha_s, 0.118);
  ktm_settings_free(given);
  ktm_settings_free(run);
  ktm_settings_free(xsec);
}
