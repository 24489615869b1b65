/* The real program, with every GPU hidden. */
#include "tests/cuda/rig.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <string.h>

#define HIDDEN "CUDA_VISIBLE_DEVICES=-1 ktmerge "

TestSuite(hidden_gpu, .init = enter_temporary_folder, .fini = leave_temporary_folder);

Test(hidden_gpu, auto_takes_the_cpu_and_says_why) {
  const command_result run =
      run_shell_ok(HIDDEN "run " QUICK_RUN " --events 10G -o - | head -n 100");
  cr_expect(strstr(run.out, "backend cpu"));
  cr_expect(strstr(run.err, "using the CPU"));
  cr_expect(strstr(run.err, "no CUDA back end") || strstr(run.err, "driver") ||
            strstr(run.err, "no device"));
}

Test(hidden_gpu, asking_for_cuda_fails_and_leaves_no_file) {
  expect_failure(HIDDEN "run --backend cuda -o a.lhe --histograms a.yoda", 1, "cannot use CUDA: ");
  expect_failure(HIDDEN "xsec --backend cuda", 1, "cannot use CUDA: ");
  expect_failure(HIDDEN "info --backend cuda", 1, "cannot use CUDA: ");
  expect_failure(HIDDEN "info --self-test", 1, "cannot use CUDA: ");
  cr_expect_str_empty(run_shell_ok("ls -A").out);
}

Test(hidden_gpu, info_says_what_it_found) {
  cr_expect(strstr(run_shell_ok(HIDDEN "info").out, "no GPU: "));
  cr_expect_eq(json_number(run_shell_ok(HIDDEN "info --threads 3 --json").out, "threads", 0), 3);
}

Test(hidden_gpu, bad_device_lists_are_refused) {
  expect_failure(HIDDEN "xsec --devices gpu0", 2, "not a list of numbers");
  expect_failure(HIDDEN "xsec --devices 0,99999999999999999999", 2, "not a list of numbers");
  expect_failure(HIDDEN "info --devices 1,0,1", 2, "1 is named twice");
}

Test(hidden_gpu, the_program_needs_no_cuda_or_cxx_library) {
  const char *needed = run_shell_ok("readelf -d " KTM_PROGRAM " | grep NEEDED").out;
  cr_expect(!strstr(needed, "libcuda") && !strstr(needed, "libcurand"), "%s", needed);
  cr_expect(!strstr(needed, "libstdc++"), "%s", needed);
}
