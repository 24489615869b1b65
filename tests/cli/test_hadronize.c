/* `ktmerge hadronize` as a user meets it. tests/companion looks at the hadrons themselves. */
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

TestSuite(hadronize, .init = enter_temporary_folder, .fini = leave_temporary_folder,
          .timeout = 300);

#define RUN "ktmerge run -q --max-partons 3 --normalisation-error 0.05 --threads 1 "
#define HADRONIZE "KTMERGE_PYTHON=/nowhere ktmerge hadronize -q "
#define FOREIGN KTM_SOURCE_DIR "/tests/io/data/unit-weights.lhe"

Test(hadronize, threads_and_pipes_leave_the_bytes_alone) {
  run_shell_ok(RUN "-n 1100 --isr --weights mur=2 -o p.hepmc");
  const char *flags = "--vertex-spread 1,1,1 --crossing-angle 0.03";
  run_shell_ok(HADRONIZE "p.hepmc %s --threads 1 -o a.hepmc.zst --histograms a.yoda", flags);
  run_shell_ok(HADRONIZE "- <p.hepmc %s --processes 3 -o b.hepmc.zst --histograms b.yoda", flags);
  cr_expect(same_files("a.hepmc.zst", "b.hepmc.zst") && same_files("a.yoda", "b.yoda"));
}

Test(hadronize, a_foreign_pipe_gives_the_bytes_of_its_file) {
  run_shell_ok(RUN "-n 600 --weights mur=2 -o p.hepmc && grep -v ktmerge p.hepmc >foreign.hepmc");
  run_shell_ok(HADRONIZE "foreign.hepmc -o a.hepmc && cat foreign.hepmc | " HADRONIZE
                         "- -o b.hepmc");
  cr_expect(same_files("a.hepmc", "b.hepmc"));
  cr_expect_eq(events_in("b.hepmc"), 600);
  expect_failure("cat foreign.hepmc | TMPDIR=nowhere ktmerge hadronize -", 1, "set TMPDIR");
}

Test(hadronize, a_stream_states_its_number_of_events) {
  run_shell_ok(RUN "-n 300 -o p.lhe && " HADRONIZE "p.lhe -o - -o a.lhe >b.lhe");
  cr_expect(same_files("a.lhe", "b.lhe"));
  cr_expect_str_eq(
      run_shell_ok("{ " HADRONIZE "p.lhe -o -; echo $? >status; } | true; cat status").out,
      "141\n");
}

Test(hadronize, the_seed_and_the_tune_are_those_of_the_file) {
  run_shell_ok(RUN "-n 20 --seed 7 --tune lep -o p.lhe && " HADRONIZE "p.lhe");
  run_shell_ok(HADRONIZE "p.lhe --seed 7 --tune lep -o same.hepmc.gz");
  cr_expect(same_files("hadrons.hepmc.gz", "same.hepmc.gz"));
  run_shell_ok(HADRONIZE "p.lhe --seed 8 -o seed.hepmc && " HADRONIZE
                         "p.lhe --tune none -o tune.hepmc");
  run_shell_ok(
      "zcat same.hepmc.gz | grep ^P >same; grep ^P seed.hepmc >seed; grep ^P tune.hepmc >tune");
  cr_expect(!same_files("same", "seed") && !same_files("same", "tune"));
  run_shell_ok("grep -q 'lund-a: 0.68.*hadronized: ktmerge [0-9.]*, seed 7' tune.hepmc");
}

/* Les Houches files have no event numbers, so these differ in nothing but their partons. */
Test(hadronize, shards_share_no_random_numbers_and_can_be_merged) {
  run_shell_ok("for i in 1 2; do " RUN "-n 80 --shard $i/2 -o p$i.lhe && " HADRONIZE
               "p$i.lhe --vertex-spread 1,1,1 -o $i.hepmc --histograms $i.yoda || exit; done");
  cr_expect_str_eq(run_shell_ok("grep -h '^E.*@' ?.hepmc | cut -d@ -f2 | sort -u | wc -l").out,
                   "80\n");
  const double particles = json_number(run_shell_ok("ktmerge analyse 1.hepmc 2.hepmc --json").out,
                                       "particles_per_event", 0);
  const char *merged = run_shell_ok("ktmerge merge 2.hepmc 1.hepmc -o all.hepmc --json").out;
  cr_expect_eq(json_number(merged, "particles_per_event", 0), particles);
  run_shell_ok("grep -h '^[PV] ' 1.hepmc 2.hepmc >parts; grep '^[PV] ' all.hepmc >whole");
  cr_expect(same_files("parts", "whole"));
  cr_expect_eq(json_number(run_shell_ok("ktmerge merge 1.yoda 2.yoda --json").out, "events", 0),
               80);
  run_shell_ok(HADRONIZE "p2.lhe --vertex-spread 1,1,1 --lund-a 1 -o other.hepmc");
  expect_failure("ktmerge merge 1.hepmc other.hepmc", 2, "lund-a");
}

Test(hadronize, a_signal_leaves_closed_files) {
  const command_result got = run_shell(
      "mkfifo p.hepmc; " RUN "-n 1G -o p.hepmc >/dev/null & "
      "ktmerge hadronize p.hepmc -o a.hepmc --json & job=$!; "
      "until [ \"$(stat -c %%s a.hepmc.partial 2>/dev/null)\" -gt 99999 ] 2>/dev/null; do "
      "kill -0 $job || exit; sleep 0.02; done; kill -TERM $job; wait $job; status=$?; wait; exit "
      "$status");
  cr_assert_eq(got.status, 143, "%s", got.err);
  const double events = json_number(got.out, "events", 0);
  cr_expect_gt(events, 0);
  cr_expect_gt(json_number(got.out, "cross_section_pb", 0), 3e4);
  cr_expect_eq(events_in("a.hepmc"), events);
  expect_failure("ktmerge merge a.hepmc", 2, "no ledger");
}

Test(hadronize, bad_input_is_refused_and_leaves_nothing) {
  static const char *const cases[][2] = {
      {"absent.lhe", "absent.lhe"},
      {"h.hepmc", "h.hepmc is hadronized already"},
      {"foreign.hepmc", "is it hadronized already?"},
      {"p.lhe -o ./p.lhe --force", "named twice"},
      {"p.lhe -o h.hepmc", "exists"},
      {"p.lhe -o - --json", "both need stdout"},
      {"p.lhe --jet-level hadrons", "no meaning for 'hadronize'"},
      {"p.lhe --hadronizer lund --pythia 'StringZ:aLund = 1'", "takes no settings of Pythia"},
      {"cut.lhe --histograms a.yoda", "is cut off after"}};
  run_shell_ok(RUN "-n 600 -o p.lhe && head -n -200 p.lhe >cut.lhe && " HADRONIZE FOREIGN
                   " -o h.hepmc && grep -v ktmerge h.hepmc >foreign.hepmc");
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    char command[256];
    snprintf(command, sizeof command, HADRONIZE "%s", cases[i][0]);
    expect_failure(command, 2, cases[i][1]);
  }
  expect_failure(HADRONIZE "p.lhe --hadronizer pythia", 1, "pip install");
  cr_expect_str_eq(files_here(), "cut.lhe foreign.hepmc h.hepmc p.lhe ");
}

Test(hadronize, partons_without_a_shower_get_a_warning) {
  run_shell_ok(RUN "-n 5 --no-shower -o p.lhe");
  expect_failure(HADRONIZE "p.lhe", 0, "warning: these events were not showered");
}
