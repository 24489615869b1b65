#include "host/settings/card.h"
#include "tests/support/files.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const char clean_card[] = "energy: 3000\nevents: 1000000\nisr: true\nflavours: c,b\n"
                                 "polarisation: -0.8,0.3\noutput: My_File.lhe\n";

static ktm_status read_bytes(const char *text, size_t bytes, ktm_settings **settings,
                             ktm_error *error) {
  *settings = given_settings(KTM_COMMAND_RUN, "");
  return ktm_settings_read_text(*settings, text, bytes, "a.yaml", error);
}

static void expect_clean_result(const char *text, size_t bytes) {
  ktm_settings *settings;
  ktm_error error = {0};
  cr_assert_eq(read_bytes(text, bytes, &settings, &error), KTM_OK, "%s in %s", error.message, text);
  cr_expect_eq(settings->process.energy, 3000, "%s", text);
  cr_expect_eq(settings->run.events, 1000000, "%s", text);
  cr_expect(settings->process.isr, "%s", text);
  cr_expect_eq(settings->process.flavours, 1U << KTM_CHARM | 1U << KTM_BOTTOM, "%s", text);
  cr_expect_eq(settings->process.polarisation[0], -0.8, "%s", text);
  cr_expect_eq(settings->process.polarisation[1], 0.3, "%s", text);
  cr_expect_str_eq(settings->run.outputs.item[0], "My_File.lhe");
  ktm_settings_free(settings);
}

static void expect_refused_bytes(const char *text, size_t bytes, const char *words) {
  ktm_settings *settings;
  ktm_error error = {0};
  cr_expect_eq(read_bytes(text, bytes, &settings, &error), KTM_BAD_INPUT, "%s", words);
  cr_expect_not_null(strstr(error.message, words), "wanted '%s' in: %s", words, error.message);
  cr_expect_eq(settings->sampling.seed, 1, "a refused card changed the settings");
  ktm_settings_free(settings);
}

Test(card, spellings_give_the_clean_result) {
  static const char *const cards[] = {
      clean_card,
      "\xef\xbb\xbf"
      "ENERGY: 3 TeV\r\nEvents: 1M\r\nISR: Yes\r\nFlavours: B, C\r\n"
      "Polarisation: [-80%, 30 %]\r\nOutput: My_File.lhe\r\n",
      "energy:\t3tev\t# M\xfcller's run\n\tevents:\t1_000_000\n  isr : on\nflavours:\n\t- b\n\t- "
      "c\n"
      "polarisation:\u00a0\u22120.8, +0.3\n\t\noutput: ['My_File.lhe']",
      "energy = 3000000 MeV\revents:1e6\r--isr: 1\rflavours: bc\rpolarisation: -8d-1,.3\r"
      "output: \"My_File.lhe\" # \"\r",
      "%YAML 1.1\n---\ncard_version: 1\nenergy: '3000 GeV'\nevents: 10^6\nisr: TRUE\n"
      "flavours: [c,\n  b]\npolarisation:\n  -0.8,0.3\noutput:\n- My_File.lhe\n...\n",
      "{\"energy\": 3e3, \"events\": \"1 000 000\", \"isr\": true, \"flavours\": [\"b\", \"c\"],\n"
      "\t\"polarisation\": [-0.8, 0.3], \"output\": \"My_File.lhe\"}"};
  for (size_t i = 0; i < COUNT(cards); i++)
    expect_clean_result(cards[i], strlen(cards[i]));
}

Test(card, wide_encodings_give_the_clean_result) {
  for (int form = 0; form < 8; form++) {
    size_t width = form & 1 ? 4 : 2, bytes = 0;
    bool big_endian = form & 2, has_mark = form & 4;
    char wide[4 * sizeof clean_card];
    for (int i = has_mark ? -1 : 0; i < (int)strlen(clean_card); i++) {
      unsigned character = i < 0 ? 0xfeff : (unsigned)clean_card[i];
      for (size_t byte = 0; byte < width; byte++)
        wide[bytes++] = (char)(character >> 8 * (big_endian ? width - 1 - byte : byte));
    }
    expect_clean_result(wide, bytes);
    expect_refused_bytes(wide, bytes - 1, "a.yaml:6: this is not UTF-");
  }
}

Test(card, quoted_text_is_kept_as_it_is) {
  static const char card[] = "output: [\"a\\\" # \tb.lhe\", 'it''s #1.lhe', it's#2.lhe]\n";
  ktm_settings *settings;
  cr_assert_eq(read_bytes(card, strlen(card), &settings, NULL), KTM_OK);
  cr_expect_str_eq(ktm_settings_text(settings, "output", 0), "a\" # \tb.lhe");
  cr_expect_str_eq(ktm_settings_text(settings, "output", 1), "it's #1.lhe");
  cr_expect_str_eq(ktm_settings_text(settings, "output", 2), "it's#2.lhe");
  cr_expect_null(ktm_settings_text(settings, "output", 3));
  ktm_settings_free(settings);
}

Test(card, an_empty_card_is_the_defaults) {
  static const char *const cards[] = {"", "\n", "# nothing\n", "---\n", "{}"};
  for (size_t i = 0; i < COUNT(cards); i++) {
    ktm_settings *settings;
    cr_expect_eq(read_bytes(cards[i], strlen(cards[i]), &settings, NULL), KTM_OK, "%s", cards[i]);
    ktm_settings_free(settings);
  }
}

Test(card, faults_are_named_with_file_and_line) {
  static const char *const cases[][2] = {
      {"seed: 5\nenergy: 91,2\n", "a.yaml:2: energy: '91,2' is not an energy"},
      {"seed: 5\nevents: 1,000\n", "a comma is ambiguous"},
      {"seed: 5\nevents: 100.000\n", "a.yaml:2: events: '100.000' is ambiguous"},
      {"seed: 5\ny-cut: 1,5e-2\n", "a.yaml:2: y-cut: '1,5e-2' is ambiguous"},
      {"seed: 5\ny-cut: 0,01\n", "decimals take a point"},
      {"y-ini: 0.1\r\n\r\nY_INI: 0.1\r\n", "a.yaml:3: y-ini is given twice, first on line 1"},
      {"y-ini: 0.1\nmerging-scale: 5\n", "a.yaml:2: give y-ini (line 1) or merging-scale"},
      {"seed: 5\nenrgy: 91\n", "a.yaml:2: unknown setting 'enrgy'; the nearest is 'energy'"},
      {"seed: 5\nenergy:\nisr: true\n", "a.yaml:2: energy has no value"},
      {"seed: 5\nenergy: [91, 2]\n", "a.yaml:2: energy takes one value"},
      {"seed: 5\nenergy: {a: 1}\n", "a.yaml:2: energy takes a value or a list"},
      {"seed: &a 5\nevents: *a\n", "a.yaml:2: events takes a value or a list"},
      {"seed: 5\nenergy 91\nisr: true\n", "a.yaml:2: could not find expected ':'"},
      {"energy 91\n", "a.yaml:1: expected 'key: value'"},
      {"seed: 5\noutput: \"a.lhe\nisr: true\n", "a.yaml:2: "},
      {"seed: 5\noutput: \u201ca.lhe\u201d\n", "a.yaml:2: curly quotes"},
      {"seed: 5\n\noutput: caf\xe9.lhe\n", "a.yaml:3: invalid trailing UTF-8"},
      {"seed: 5\noutput: \"a\\0b\"\n", "a.yaml:2: text cannot hold a NUL"},
      {"seed: 5\n---\nenergy: 91\n", "a.yaml:3: a card holds one YAML document"},
      {"card-version: 2\n", "a.yaml:1: this card is of version 2"}};
  for (size_t i = 0; i < COUNT(cases); i++)
    expect_refused_bytes(cases[i][0], strlen(cases[i][0]), cases[i][1]);
  expect_refused_bytes("seed: 5\n\0", 9, "a.yaml:2: this is not a card");
}

Test(card, limits_are_enforced) {
  static char text[KTM_LARGEST_CARD + 1];
  memset(text, '\n', sizeof text);
  expect_refused_bytes(text, sizeof text, "larger than 1048576 bytes");
  memset(text + 1, '#', KTM_LONGEST_CARD_LINE + 1);
  expect_refused_bytes(text, KTM_LARGEST_CARD, "a.yaml:2: the line is longer than 8192");
  for (size_t i = (size_t)sprintf(text, "output: "); i < sizeof text; i++)
    text[i] = i % 100 ? '[' : '\n';
  expect_refused_bytes(text, KTM_LARGEST_CARD, "a.yaml:1: output takes a value or a list");
}

Test(card, files_that_are_no_cards_are_refused, .init = enter_temporary_folder,
     .fini = leave_temporary_folder) {
  static const char *const cases[][2] = {{"missing.yaml", "missing.yaml: No such file"},
                                         {"folder", "folder: Is a directory"},
                                         {"/dev/zero", "larger than"}};
  cr_assert_eq(mkdir("folder", 0700), 0);
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, "");
  for (size_t i = 0; i < COUNT(cases); i++) {
    ktm_error error = {0};
    cr_expect_eq(ktm_settings_read_card(settings, cases[i][0], &error), KTM_BAD_INPUT);
    cr_expect_not_null(strstr(error.message, cases[i][1]), "%s", error.message);
  }
  ktm_settings_free(settings);
}
