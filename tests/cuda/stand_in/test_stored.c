/* A stored warm-up reaches the device, and is not taken from the CPU. */
#include "stand_in.h"
#include "tests/cuda/rig.h"
#include "tests/support/files.h"

TestSuite(stored, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static long launches_of(const char *flags) {
  ktm_run_result result;
  stand_in.launches[0] = 0;
  ASSERT_OK(run_with(&result, &error, QUICK_RUN " --threads 1 -n 300 %s", flags));
  return stand_in.launches[0];
}

Test(stored, each_back_end_has_its_own) {
  const long plain = launches_of("--backend cuda -o plain.lhe");
  launches_of("--backend cpu -o none --warm-up w");
  cr_expect_geq(launches_of("--backend cuda -o first.lhe --warm-up w"), plain);
  cr_expect_lt(launches_of("--backend cuda -o again.lhe --warm-up w"), plain);
  cr_expect(same_files("first.lhe", "plain.lhe") && same_files("again.lhe", "plain.lhe"));
}
