/* Files of other programs, and files that are cut off or damaged. */
#include "tests/io/sample.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define DATA KTM_SOURCE_DIR "/tests/io/data/"

TestSuite(foreign, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static ktm_error error;

static void expect_foreign_events(const char *path) {
  ktm_event_reader *reader;
  expect_ok(ktm_event_reader_open(path, NULL, &reader, &error));
  const ktm_sample_info *info = ktm_event_reader_info(reader);
  cr_assert(info->weight_count == 3 && info->beam_energy == 45 && !*info->card);
  cr_assert_str_eq(info->weight_names[1], "1001");
  cr_assert_str_eq(info->weight_names[2], "a & b");
  const ktm_event *e;
  size_t count;
  expect_ok(ktm_event_reader_next(reader, 9, &e, &count, &error));
  cr_assert(count == 2 && e[0].particle_count == 2 && e[1].particle_count == 3);
  cr_assert(e[0].weights[0] == 4e4 && e[0].weights[1] == 5e4 && e[0].weights[2] == 3e4);
  cr_assert(e[1].weights[0] == -2e4 && e[1].weights[1] == -1e4 && e[1].weights[2] == -2.5e4);
  cr_assert(e[0].scale == 90 && e[1].alpha_s == 0.14 && e[0].beam_energy[1] == 45);
  const ktm_particle *antiquark = &e[0].particles[1], *gluon = &e[1].particles[1];
  cr_assert(antiquark->id == -2 && antiquark->anticolour == 501 && antiquark->momentum.px == -27 &&
            antiquark->momentum.pz == -36 && antiquark->momentum.e == 45);
  cr_assert(gluon->colour == 502 && gluon->anticolour == 501 && gluon->momentum.py == -24);
  ktm_summary summary;
  ktm_event_reader_summary(reader, &summary);
  cr_assert(summary.cross_section.pb == 4e4 && summary.cross_section.error_pb == 50);
  ktm_event_reader_free(reader);
}

Test(foreign, the_habits_of_other_programs_are_understood) {
  expect_foreign_events(DATA "foreign.lhe");
  expect_foreign_events(DATA "foreign.hepmc");
  expect_foreign_events(DATA "foreign.hepmc2");
  run_shell_ok("sed 's/$/\\r/' " DATA "foreign.lhe | gzip >lhe; sed 's/$/\\r/' " DATA
               "foreign.hepmc >hepmc");
  expect_foreign_events("lhe");
  expect_foreign_events("hepmc");
}

/* An event is whole from the end of its mark. The file is whole from the end of the last mark. */
static void cut_everywhere(const char *path, const char *const marks[3]) {
  size_t size, ends[3];
  char *text = read_file(path, &size);
  for (int i = 0; i < 3; i++)
    ends[i] = (size_t)(strstr(text + (i ? ends[i - 1] : 0), marks[i]) - text) + strlen(marks[i]);
  write_file("cut", text, size);
  free(text);
  for (; size > 8; size--) {
    size_t events, whole = (size >= ends[0]) + (size >= ends[1]);
    char words[64];
    snprintf(words, sizeof words, "cut is cut off after %zu whole", whole);
    ktm_status status =
        truncate("cut", (off_t)size) ? KTM_FAILED : read_through("cut", &events, &error);
    bool right = size >= ends[2] ? status == KTM_OK
                                 : status == KTM_BAD_INPUT && strstr(error.message, words);
    if (!right || events != whole) cr_assert_fail("%s at %zu: %s", path, size, error.message);
  }
}

Test(foreign, a_cut_at_any_byte_gives_the_whole_events) {
  cut_everywhere(DATA "foreign.lhe",
                 (const char *[]){"</event>", "</event>", "</LesHouchesEvents>"});
  cut_everywhere(DATA "foreign.hepmc",
                 (const char *[]){"-3.6e+04 4.5e+04 0 1\n", "278 1\n", "END_EVENT_LISTING"});
  cut_everywhere(DATA "foreign.hepmc2",
                 (const char *[]){"0 0 -2 0\n", "1 2 502\n", "END_EVENT_LISTING"});
}

Test(foreign, a_cut_in_compressed_data_gives_what_gzip_recovers) {
  write_sample("a.lhe.gz");
  run_shell_ok("head -c 15000 a.lhe.gz >cut");
  size_t events, whole = strtoul(run_shell("gzip -dc <cut | grep -c '</event>'").out, NULL, 10);
  expect_refusal(read_through("cut", &events, &error), KTM_BAD_INPUT, "is cut off after");
  cr_assert(events == whole && whole > SAMPLE_PART && whole < SAMPLE_EVENTS);
  write_sample("a.hepmc.zst");
  run_shell_ok("head -c -2 a.hepmc.zst >cut");
  expect_refusal(read_through("cut", &events, &error), KTM_BAD_INPUT, "cut off after 60 whole");
}

Test(foreign, damage_is_named_with_its_line) {
  const char *const cases[][3] = {
      {"foreign.lhe", "s/ 24 18 / 24,5 18 /", "bad:49: expected the 13 numbers"},
      {"foreign.lhe", "s/ 24 18 / NaN 18 /", "(after 1 whole event)"},
      {"foreign.lhe", "s/^ 5 1 / 6 1 /", "found '<mgrwt'"},
      {"foreign.lhe", "s/^ 5 1 / 4 1 /", "more particles than it announces"},
      {"foreign.lhe", "s/^ 5 1 / 1e12 1 /", "1 to 100000 particles"},
      {"foreign.lhe", "s/ -2.5e4//", "lacks the weight 'a & b'"},
      {"foreign.lhe", "$r " DATA "foreign.lhe", "a second file"},
      {"foreign.lhe", "s/LesHouchesEvents/html/", "expected <LesHouchesEvents>"},
      {"foreign.hepmc", "/^P 5 3/d", "bad:20: the event before has 4 of its 5"},
      {"foreign.hepmc", "s/^E 2 1 5/E 2 1 2000000000/", "1 to 100000 particles"},
      {"foreign.hepmc", "s/ -2.5e4//", "has 2 weights, but the file has 3"},
      {"foreign.hepmc", "s/MEV/ERG/", "bad:7: cannot read the line 'U ERG CM'"},
      {"foreign.hepmc", "s/Asciiv3/IO_Ascii/", "only Asciiv3 and IO_GenEvent"},
      {"foreign.hepmc", "$r " DATA "foreign.hepmc", "a second file"},
      {"foreign.hepmc", "1s/.*/seed: 3/", "is not a Les Houches, HepMC or HDF5"},
      {"foreign.hepmc", "/^E 2/i W Weight a b", "bad:21: the names of the weights change"},
      {"foreign.hepmc2", "/^P 10005/d", "bad:16: the event before lacks vertices or particles"},
      {"foreign.hepmc2", "s/ -2.5e4//", "bad:17: cannot read the line 'E 2"},
      {"foreign.hepmc2", "18s/1001/x/", "bad:18: the names of the weights change"},
      {"foreign.hepmc2", "/^P 5/p", "more particles than it announces"},
      {"foreign.hepmc2", "$r " DATA "foreign.hepmc2", "a second file"},
      {"foreign.lhe", "s/ -4 2$/ -4 1/", "more processes than it announces"},
      {"foreign.hepmc", "d", "bad is empty"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    run_shell_ok("sed '%s' " DATA "%s >bad", cases[i][1], cases[i][0]);
    size_t events;
    expect_refusal(read_through("bad", &events, &error), KTM_BAD_INPUT, cases[i][2]);
  }
}

Test(foreign, a_newer_format_is_refused) {
  write_sample("a.lhe");
  run_shell_ok("sed -i 's/^format 1$/format 3/' a.lhe");
  size_t events;
  expect_refusal(read_through("a.lhe", &events, &error), KTM_BAD_INPUT, "newer ktmerge");
}

Test(foreign, analyse_gives_equal_histograms_for_equal_events) {
  const char *json = run_shell_ok("ktmerge analyse " DATA "foreign.lhe --json").out;
  cr_assert(json_number(json, "events", 0) == 2 && json_number(json, "cross_section_pb", 0) == 4e4);
  run_shell_ok("ktmerge analyse - --histograms b.yoda <" DATA "foreign.hepmc");
  run_shell_ok("sed s/Weight/Default/ b.yoda | cmp - histograms.yoda");
  expect_failure("ktmerge analyse " DATA "foreign.lhe", 2, "histograms.yoda exists");
}

Test(foreign, a_placeholder_in_init_gives_way_to_the_mean_weight) {
  const char *json = run_shell_ok("sed 's/^3.0e+04 3.0e+01/1 1/; s/^1.0e+04 4.0e+01/0 0/; "
                                  "s/<event npLO/<event trials=\"9\" npLO/' " DATA
                                  "foreign.lhe | ktmerge analyse - --json")
                         .out;
  cr_assert_eq(json_number(json, "cross_section_pb", 0), (4e4 - 2e4) / (9 + 1));
}

Test(foreign, analyse_keeps_the_whole_events_and_refuses_a_mixture) {
  run_shell_ok("cp " DATA "foreign.lhe a; head -n 48 a >cut; sed s/0.45D+02/120/g a >hot");
  command_result result = run_shell("ktmerge analyse cut a --json");
  cr_assert(result.status == 2 && strstr(result.err, "cut is cut off after 1 whole event;"));
  cr_assert(json_number(result.out, "events", 0) == 3 && file_exists("histograms.yoda"));
  expect_failure("ktmerge analyse a hot --force", 2, "energy of 240 GeV");
  expect_failure("sed s/1001/x/ a | ktmerge analyse a - --force", 2, "other weights");
  expect_failure("ktmerge analyse a missing --force", 2, "cannot read missing");
}
