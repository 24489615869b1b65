/* The entry point for teams, through the back end. */
#include "stand_in.h"

#include "host/backend/check.h"
#include "tests/cuda/rig.h"

#include <stdlib.h>
#include <string.h>

static ktm_pass narrow;
static uint32_t most_entries_a_thread;

static void accept_in_narrow_grid(void) {
  ktm_cuda_ee_accept_in_teams(narrow);
}

/* Again with one block for each share, whose threads then take turns to lead. */
static void repeat_in_narrow_grid(stand_in_kernel *kernel, const ktm_pass *pass, int device) {
  (void)device;
  if (kernel != ktm_cuda_ee_accept_in_teams) return;
  const ktm_share *last = &pass->shares[pass->share_count - 1];
  const uint32_t first = pass->shares[0].first, team = last->plan->team;
  const size_t bytes = (last->first + last->count - first) * sizeof *pass->weights;
  double *wide = malloc(bytes);
  memcpy(wide, pass->weights + first, bytes);
  memset(pass->weights + first, 0xFF, bytes);
  narrow = *pass;
  for (uint32_t s = 0; s < pass->share_count; s++) {
    narrow.shares[s].first_block = s;
    narrow.shares[s].blocks = 1;
    if (pass->shares[s].count / team > most_entries_a_thread)
      most_entries_a_thread = pass->shares[s].count / team;
  }
  stand_in_run(accept_in_narrow_grid, pass->share_count, team, STAND_IN_SHARED_BYTES);
  if (memcmp(wide, pass->weights + first, bytes) != 0) abort();
  free(wide);
}

/* One job for each channel. Returns the number of their events. */
static uint32_t expect_results_of_the_cpu(const char *flags, uint32_t candidates) {
  rig setup = open_rig(flags);
  const size_t count = (size_t)setup.model->channel_count;
  ktm_job jobs[KTM_MAX_CHANNELS];
  for (unsigned c = 0; c < count; c++)
    jobs[c] = (ktm_job){.stream = ktm_stream_of(7, KTM_PURPOSE_EVENTS, 0, 0, c),
                        .screen_threshold = ktm_constant_of(1e-30),
                        .candidates = candidates,
                        .channel = (uint8_t)c};
  ktm_backend *cpu = NULL, *gpu = NULL;
  ASSERT_OK(ktm_cpu_backend_open(setup.model, &cpu, &error));
  ASSERT_OK(ktm_backend_open(&setup.settings->sampling, setup.model, NULL, &gpu, &error));
  const ktm_job_result *expected, *got;
  ktm_queue *reference = run_on_queue(cpu, jobs, count, &expected);
  ktm_queue *tested = run_on_queue(gpu, jobs, count, &got);
  uint32_t events = 0;
  for (size_t j = 0; j < count; j++) {
    const char *difference = ktm_result_difference(2, &jobs[j], &got[j], &expected[j]);
    cr_expect_null(difference, "job %zu: %s", j, difference);
    events += expected[j].sums.accepted;
  }
  cpu->methods->queue_free(reference);
  gpu->methods->queue_free(tested);
  ktm_backend_free(cpu);
  ktm_backend_free(gpu);
  close_rig(&setup);
  return events;
}

Test(team_launches, the_number_of_blocks_changes_no_bit) {
  stand_in.after_kernel = repeat_in_narrow_grid;
  expect_results_of_the_cpu("--min-partons 5 --max-partons 6 --y-ini 0.0002 --threads 1", 400);
  cr_expect_geq(most_entries_a_thread, 2);
}

Test(team_launches, no_two_teams_share_scratch) {
  stand_in.watches_scratch = true;
  stand_in.memory_bytes = 200 << 20;
  cr_expect_gt(
      expect_results_of_the_cpu("--min-partons 7 --max-partons 7 --y-ini 0.0002 --threads 1", 900),
      10);
}
