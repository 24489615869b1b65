/* Processes that a launcher starts side by side, and that do not share a run. No scheduler runs
 * here: the tests supply the variables that it would. */
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void set_up(void) {
  enter_temporary_folder();
  /* For Open MPI as a single process: no daemon, no network, and no report of its leaks. */
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
  setenv("OMPI_MCA_btl", "self", 1);
  setenv("OMPI_MCA_pml", "ob1", 1);
#ifdef KTM_MPIEXEC
  setenv("ASAN_OPTIONS", "detect_leaks=0", 1);
#endif
}

TestSuite(launchers, .init = set_up, .fini = leave_temporary_folder, .timeout = 120);

#define RUN " ktmerge run " QUICK " --events 8 --quiet --json "
#define SRUN(rank) "SLURM_PROCID=" #rank " SLURM_NTASKS=4 SLURM_STEP_NUM_TASKS=4"

static void expect_refusal(const char *variables, const char *flags, const char *advice) {
  const command_result got = run_shell("%s" RUN "-o a.lhe %s", variables, flags);
  cr_expect_eq(got.status, 2, "%s: %s", variables, got.err);
  cr_expect(strstr(got.err, "would make the same events") && strstr(got.err, "--shard $((") &&
                strstr(got.err, advice),
            "%s: %s", variables, got.err);
  cr_expect_str_empty(files_here());
}

#ifdef KTM_MPIEXEC
Test(launchers, that_this_mpi_does_not_understand_are_refused) {
  expect_refusal("PMI_RANK=0 PMI_SIZE=4", "", "that MPI's own mpirun");
  expect_refusal(SRUN(0), "", "that MPI's own mpirun");
}
#else
static const char *const among_several[] = {"OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=4",
                                            "PMI_RANK=0 PMI_SIZE=4",
                                            "PMI_RANK=3",
                                            "PMI_ID=1",
                                            "PMIX_RANK=1",
                                            "PMIX_RANK=0 " SRUN(0),
                                            "MV2_COMM_WORLD_RANK=0 MV2_COMM_WORLD_SIZE=2",
                                            "MPIRUN_RANK=0 MPIRUN_NPROCS=2",
                                            "MPI_RANKID=0 MPI_NRANKS=2",
                                            "MP_CHILD=0 MP_PROCS=2",
                                            "JSM_NAMESPACE_RANK=0 JSM_NAMESPACE_SIZE=2",
                                            "PALS_RANKID=2",
                                            "ALPS_APP_PE=2",
                                            SRUN(0),
                                            SRUN(1) " SLURM_PTY_PORT=1",
                                            SRUN(2) " PMI_RANK=0 PMI_SIZE=1",
                                            "FLUX_TASK_RANK=0 FLUX_JOB_SIZE=2",
                                            "PBS_VNODENUM=1"};

Test(launchers, are_refused_without_mpi) {
  for (size_t i = 0; i < sizeof among_several / sizeof *among_several; i++)
    expect_refusal(among_several[i], "", "-DKTM_MPI=ON");
}
#endif

static void expect_run(const char *variables, const char *flags, bool warned) {
  const command_result got = run_shell_ok("%s" RUN "-o none %s", variables, flags);
  cr_expect_gt(json_number(got.out, "events", 0), 0);
  cr_expect_eq(strncmp(got.err, "warning: a launcher", 19) == 0, warned, "%s %s: %s", variables,
               flags, got.err);
  cr_expect_eq(strstr(got.out, "the same events") != NULL, warned, "%s %s", variables, flags);
}

Test(launchers, leave_a_single_process_alone) {
  expect_run("SLURM_PROCID=0 SLURM_NTASKS=4 SLURM_NPROCS=4", "", false); /* a batch script */
  expect_run("SLURM_PROCID=0 SLURM_NTASKS=4 SLURM_STEP_NUM_TASKS=1", "", false);
  expect_run(SRUN(0) " SLURM_PTY_PORT=1", "", false);
  expect_run("PMI_RANK=0 PMI_SIZE=1", "", false);
  expect_run("PBS_VNODENUM=0", "", false);
  expect_run("PMI_RANK= PMI_SIZE=many", "", false);
}

Test(launchers, get_a_warning_where_the_events_may_differ) {
  expect_run(SRUN(1), "--seed 2", true);
  expect_run("PMI_RANK=0 PMI_SIZE=4", "--seed 2", true);
  expect_run(SRUN(1), "--shard 1/4", true);
  expect_run(SRUN(0), "--shard 1/1", true);
  expect_run(SRUN(1), "--shard 2/2", true);
  expect_run("PBS_VNODENUM=1", "--shard 1/4", true);
}

Test(launchers, get_no_warning_where_the_shard_follows_the_rank) {
  expect_run("PMI_RANK=3 PMI_SIZE=4", "--shard 4/4", false);
  expect_run(SRUN(1), "--shard 6/8 --seed 2", false);
  expect_run("PBS_VNODENUM=1", "--shard 2/4", false);
}

Test(launchers, the_advice_gives_the_events_of_one_run) {
  const char *advice = strstr(run_shell(SRUN(0) RUN "-o none").err, "--shard $((");
  cr_assert_not_null(advice);
  char flag[100];
  snprintf(flag, sizeof flag, "%.*s", (int)strcspn(advice, "."), advice);
  const command_result shards =
      run_shell_ok("for SLURM_PROCID in 0 1 2 3; do export SLURM_PROCID SLURM_STEP_NUM_TASKS=4;" RUN
                   "%s -o s$SLURM_PROCID.lhe || exit; done",
                   flag);
  cr_expect_str_empty(shards.err);
  run_shell_ok("ktmerge merge s?.lhe -o all.lhe &&" RUN "-o one.lhe && for f in all one; do "
               "sed -n '/^<event/,/^<.event/p' $f.lhe > $f || exit; done");
  cr_expect_eq(events_in("all.lhe"), 8);
  cr_expect(same_files("all", "one"));
}
