/* Threads share the blocks of a batch with hadrons, and no way of dividing a run changes it. */
#include "tests/support/faults/faults.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(hadron_blocks, .init = enter_temporary_folder, .fini = leave_temporary_folder,
          .timeout = 240);

#define HADRONS                                                                                    \
  "--hadronize --energy 20 --y-ini 0.05 --isr --crossing-angle 0.03 --vertex-spread 1,1,1 "
/* 300 events, across the end of the first batch. */
#define ACROSS HADRONS "--events 8100 --shard 14/27 "

typedef struct {
  uint64_t events;
  double sum; /* it depends on the order */
} digest;

static ktm_status take_events(void *context, const ktm_event *events, size_t count,
                              ktm_error *error) {
  (void)error;
  digest *all = context;
  for (const ktm_event *event = events; event < events + count; event++)
    for (int i = 0; i < event->particle_count; i++)
      all->sum +=
          (double)(all->events + (uint64_t)(event - events)) * event->particles[i].momentum.py * i;
  all->events += count;
  return KTM_OK;
}

Test(hadron_blocks, come_in_order_from_any_threads_and_from_a_device) {
  digest one = {0};
  for (int run = 0; run < 3; run++) {
    char flags[256];
    snprintf(flags, sizeof flags, QUICK " " HADRONS "--events 17000 --threads %d",
             (int[]){1, 5, 2}[run]);
    faults.span = run == 2 ? 2 : 0;
    digest got = {0};
    const outcome ended = run_with(flags, &(ktm_run_options){take_events, .context = &got}, NULL);
    cr_assert_eq(ended.status, KTM_OK, "%s", ended.error.message);
    if (run == 0) one = got;
    cr_expect(got.events == 17000 && got.sum == one.sum, "run %d", run);
  }
}

Test(hadron_blocks, a_failed_batch_leaves_the_events_before_it) {
  faults.failing_batch = 1;
  expect_outcome(quick_run(ACROSS "--threads 3 -o a.hepmc"), KTM_FAILED, "the device was lost");
  cr_expect_eq(events_in("a.hepmc"), BATCH - 3900);
}

#define FILES ACROSS "--events-per-file 170 -o a.hepmc.zst -o a.lhe --histograms a.yoda "

Test(hadron_blocks, give_the_same_bytes_after_a_kill_and_on_other_threads) {
  file_steps = 0;
  quick_run_ok(FILES "--threads 1");
  const int steps = file_steps;
  run_shell_ok("mkdir whole && mv a.* whole");
  for (int step = steps / 4; step < steps; step += steps / 4) {
    const pid_t child = fork();
    if (child == 0) {
      file_steps = 0;
      faults.kill_at_step = step;
      _exit(quick_run(FILES "--threads 1").status);
    }
    int status;
    cr_assert(waitpid(child, &status, 0) == child && WIFSIGNALED(status) &&
              WTERMSIG(status) == SIGKILL);
    quick_run_ok(FILES "--threads 3 --resume");
    run_shell_ok("mkdir again && mv a.* again && diff -r whole again && rm -r again");
  }
}

Test(hadron_blocks, other_settings_of_hadrons_are_another_sample) {
  quick_run_stopped(HADRONS "--events 300 -o a.hepmc", 1);
  expect_outcome(quick_run(HADRONS "--events 300 -o a.hepmc --resume --stable 310"), KTM_BAD_INPUT,
                 "stable");
  quick_run_ok(HADRONS "--events 20 --shard 1/2 -o s1.hepmc");
  quick_run_ok(HADRONS "--events 20 --shard 2/2 -o s2.hepmc --lund-a 0.123");
  expect_failure("ktmerge merge s1.hepmc s2.hepmc -o none", 2, "lund-a: 0.123");
}
