/* The example cards and batch scripts, as they are shipped. */
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <stdio.h>

TestSuite(examples, .init = enter_temporary_folder, .fini = leave_temporary_folder);

#define EXAMPLES KTM_SOURCE_DIR "/examples"

Test(examples, every_card_runs) {
  glob_t cards;
  cr_assert_eq(glob(EXAMPLES "/cards/*.yaml", 0, NULL, &cards), 0);
  cr_expect_geq(cards.gl_pathc, 6);
  for (size_t i = 0; i < cards.gl_pathc; i++) {
    command_result got = run_shell_ok("rm -f *; ktmerge run '%s' --events 200 --max-partons 4 "
                                      "--normalisation-error 0.05 --json && mv *.[gz][zs]* made",
                                      cards.gl_pathv[i]);
    cr_expect_gt(json_number(got.out, "cross_section_pb", 0), 1, "%s", cards.gl_pathv[i]);
    cr_expect_eq(events_in("made"), 200, "%s", cards.gl_pathv[i]);
  }
  globfree(&cards);
}

static const char card[] = "events: 100\nmax-partons: 3\nnormalisation-error: 0.1\n";

static void expect_two_shards(void) {
  run_shell_ok("ktmerge merge shard-* -o all.lhe -o all.yoda");
  cr_expect_eq(events_in("all.lhe"), 100);
}

/* No scheduler runs here: the tests supply the variables that it would. */
Test(examples, the_slurm_script_makes_shards) {
  write_text_file("card.yaml", card);
  run_shell_ok("for i in 1 2 2; do SHARDS=2 SLURM_ARRAY_TASK_ID=$i SLURM_CPUS_PER_TASK=1 "
               "bash '" EXAMPLES "/cluster/slurm.sh' card.yaml || exit; done");
  expect_two_shards();
}

Test(examples, the_htcondor_arguments_make_shards) {
  write_text_file("card.yaml", card);
  run_shell_ok("line=$(sed -n 's/$(\\([a-z_]*\\))/${\\1}/g; s/^arguments = //p' '" EXAMPLES
               "/cluster/htcondor.sub'); card=card.yaml request_cpus=1 shards=2; "
               "for shard in 1 2; do eval ktmerge $line || exit; done");
  expect_two_shards();
}
