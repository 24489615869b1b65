/* Ranks as threads joined by sockets, and, in a build with MPI, as the processes of mpirun. */
#include "tests/support/faults/faults.h"
#include "tests/support/files.h"
#include "tests/support/older_version.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

TestSuite(ranks, .init = enter_temporary_folder, .fini = leave_temporary_folder, .timeout = 120);

enum { SIZE = 3 };

typedef struct {
  int line_to[SIZE];
  ktm_ranks ranks;
  const char *flags;
  outcome got;
} rank;

static int send_bytes(void *context, int to, const void *data, size_t bytes) {
  return send(((rank *)context)->line_to[to], data, bytes, MSG_NOSIGNAL) != (ssize_t)bytes;
}

static atomic_bool awaits_rank_1;
static const ktm_monitor *monitor;

static int receive_bytes(void *context, int from, void *data, size_t bytes) {
  if (from == 1) awaits_rank_1 = true;
  return recv(((rank *)context)->line_to[from], data, bytes, MSG_WAITALL) != (ssize_t)bytes;
}

static void *run_rank(void *context) {
  rank *self = context;
  self->got = run_with(self->flags, &(ktm_run_options){.ranks = &self->ranks}, monitor);
  return NULL;
}

/* Rank 0's outcome. Every other rank must end with its status. */
static outcome run_ranks(const char *flags, const char *flags_of_last) {
  static rank all[SIZE];
  pthread_t threads[SIZE];
  for (int r = 0; r < SIZE; r++) {
    all[r].ranks = (ktm_ranks){r, SIZE, r, SIZE, &all[r], send_bytes, receive_bytes};
    all[r].flags = r == SIZE - 1 ? flags_of_last : flags;
    if (r == 0) continue;
    int ends[2];
    cr_assert_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    all[0].line_to[r] = ends[0];
    all[r].line_to[0] = ends[1];
    cr_assert_eq(pthread_create(&threads[r], NULL, run_rank, &all[r]), 0);
  }
  run_rank(&all[0]);
  for (int r = 1; r < SIZE; r++) {
    pthread_join(threads[r], NULL);
    close(all[0].line_to[r]);
    close(all[r].line_to[0]);
    cr_expect_eq(all[r].got.status, all[0].got.status, "%s", all[r].got.error.message);
  }
  return all[0].got;
}

/* The header's cross section stands in every HepMC event, and its unit in every weight. */
Test(ranks, go_on_with_another_version_as_one_process_does) {
#define TAKEN_OVER "--scheme ckkw -n 17000 -o a.hepmc"
  quick_run_stopped(TAKEN_OVER, 1);
  relabel_checkpoint("a.hepmc.checkpoint", "0.1.0");
  run_shell_ok("sed -i -E '1,9s/(cross_section_pb|unit_weight) ./\\1 9/g' a.hepmc && mkdir one && "
               "cp a.* one");
  run_shell_ok("cd one && ktmerge run " QUICK " " TAKEN_OVER " --resume && grep -q '^W 9' a.hepmc");
  const char *flags = QUICK " " TAKEN_OVER " --resume --threads 1";
  cr_assert_eq(run_ranks(flags, flags).status, KTM_OK);
  cr_expect(same_files("a.hepmc", "one/a.hepmc"));
}

#define SPLIT QUICK " --events 70001 --shard 2/2 --events-per-file 20000 --threads 2"

Test(ranks, give_the_bytes_of_one_process) {
  cr_assert_eq(run_with(SPLIT " -o one.lhe.gz --histograms one.yoda", NULL, NULL).status, KTM_OK);
  for (faults.span = 0; faults.span <= 2; faults.span += 2) {
    const char *flags = SPLIT " -o many.lhe.gz --histograms many.yoda --force";
    outcome got = run_ranks(flags, flags);
    cr_assert_eq(got.status, KTM_OK, "%s", got.error.message);
    cr_expect(same_files("one.0001.lhe.gz", "many.0001.lhe.gz"));
    cr_expect(same_files("one.0002.lhe.gz", "many.0002.lhe.gz"));
    cr_expect(same_files("one.yoda", "many.yoda"));
  }
}

Test(ranks, give_the_hadrons_of_one_process) {
#define HADRONS QUICK " --hadronize --energy 20 --y-ini 0.05 --events 8800 --shard 1/2 --threads 2"
  cr_assert_eq(run_with(HADRONS " -o one.hepmc.zst", NULL, NULL).status, KTM_OK);
  cr_assert_eq(run_ranks(HADRONS " -o many.hepmc.zst", HADRONS " -o many.hepmc.zst").status,
               KTM_OK);
  cr_expect(same_files("one.hepmc.zst", "many.hepmc.zst"));
}

Test(ranks, may_outnumber_the_batches) {
  const char *flags = QUICK " --events 5 -o a.lhe";
  cr_assert_eq(run_ranks(flags, flags).status, KTM_OK);
  cr_expect_eq(events_in("a.lhe"), 5);
}

Test(ranks, all_end_when_one_cannot_go_on) {
  const char *flags = QUICK " -o a.lhe --force";
  expect_outcome(run_ranks(flags, QUICK " -o a.lhe --seed 2"), KTM_BAD_INPUT,
                 "rank 2: its settings differ");
  faults.failing_batch = 4;
  expect_outcome(run_ranks(flags, flags), KTM_FAILED, "rank 1: the device was lost");
  cr_expect_eq(events_in("a.lhe"), 4 * BATCH);
  flags = QUICK " -o a.lhe";
  expect_outcome(run_ranks(flags, flags), KTM_BAD_INPUT, "--resume");
}

static int stop_while_waiting(void *context) {
  (void)context;
  return awaits_rank_1 && has_stalled;
}

Test(ranks, stop_while_one_of_them_is_busy) {
  const char *flags = QUICK " -o a.lhe --threads 1";
  faults.endless_batch = 1;
  monitor = &(ktm_monitor){.should_stop = stop_while_waiting};
  cr_expect_eq(run_ranks(flags, flags).status, KTM_STOPPED);
  cr_expect_eq(events_in("a.lhe"), BATCH);
}

#ifdef KTM_MPIEXEC
/* Open MPI keeps memory to the end, which the leak checker would report. */
#define MPIRUN                                                                                     \
  "ASAN_OPTIONS=detect_leaks=0 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "         \
  "'" KTM_MPIEXEC "' --oversubscribe --mca btl self,vader -n 3 "

Test(ranks, of_mpirun_give_the_bytes_of_one_process) {
  run_shell_ok("ktmerge run " SPLIT " -o one.hepmc.zst --histograms one.yoda");
  command_result many =
      run_shell_ok(MPIRUN "ktmerge run " SPLIT " -o many.hepmc.zst --histograms many.yoda --json");
  cr_expect_eq(json_number(many.out, "events", 0), 35001);
  cr_expect_null(strstr(strstr(many.out, "events_wanted") + 1, "events_wanted"),
                 "one rank reports");
  cr_expect(same_files("one.0001.hepmc.zst", "many.0001.hepmc.zst"));
  cr_expect(same_files("one.0002.hepmc.zst", "many.0002.hepmc.zst"));
  cr_expect(same_files("one.yoda", "many.yoda"));
  expect_failure(MPIRUN "ktmerge run " SPLIT " -o many.hepmc.zst", 2, "exists");
}
#endif
