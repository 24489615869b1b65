/* How much a launch holds, how long it takes, and what a run asks of the machine. */
#include "host/backend/cuda/cuda.h"
#include "host/generate/generator.h"
#include "host/parallel/event_loop.h"
#include "stand_in.h"
#include "tests/cuda/rig.h"
#include "tests/support/files.h"
#include "tests/support/sample.h"

#include <sched.h>
#include <stdatomic.h>
#include <sys/param.h>

TestSuite(launches, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static const size_t roomy = (size_t)1 << 30;

static struct {
  long screens, accepts;
  size_t tiles, amplitudes, in_full_launches, most_shares;
  double seconds_a_tile, seconds_an_amplitude, longest;
} seen;

static double watch(stand_in_kernel *kernel, dim3 grid, dim3 block, const ktm_pass *pass) {
  double seconds = 0;
  if (kernel == ktm_cuda_ee_screen_double) {
    seen.screens++;
    seen.tiles += pass->tiles;
    seconds = pass->tiles * seen.seconds_a_tile;
  }
  if (pass->share_count > 0 && kernel != ktm_cuda_ee_refine) {
    seen.accepts++;
    seen.most_shares = MAX(seen.most_shares, pass->share_count);
    for (const ktm_share *share = pass->shares; share < pass->shares + pass->share_count; share++) {
      seen.amplitudes += share->count;
      if (grid.x * block.x >= 100000) seen.in_full_launches += share->count;
      seconds += share->count * seen.seconds_an_amplitude;
    }
  }
  seen.longest = fmax(seen.longest, seconds);
  return seconds;
}

static void start_watching(void) {
  memset(&seen, 0, sizeof seen);
  stand_in.before_kernel = watch;
}

static ktm_tally make_batches(const ktm_generator *generator, uint64_t batches) {
  ktm_loop_result result;
  ASSERT_OK(ktm_loop_over_events(generator, (ktm_event_range){0, batches * generator->batch_events},
                                 1, NULL, 0, NULL, &result, &error));
  return result.tally;
}

static size_t span_of(const ktm_generator *generator) {
  ktm_worker *worker = NULL;
  ASSERT_OK(ktm_worker_alloc(generator, 0, &worker, &error));
  const size_t span = ktm_worker_span(worker);
  ktm_worker_free(worker);
  return span;
}

#define ON_DEVICE "--backend cuda --threads 1 --normalisation-error 0.1 "

Test(launches, of_a_long_run_are_full_and_a_short_run_makes_no_more_than_it_needs) {
  stand_in.memory_bytes = roomy;
  ktm_generator *generator =
      open_generator(ON_DEVICE "--min-partons 3 --max-partons 3 --scheme ckkw --no-shower");
  start_watching();
  make_batches(generator, 2 * span_of(generator));
  cr_expect_gt(seen.in_full_launches, 0.99 * seen.amplitudes, "all but a few that top batches up");
  const size_t a_batch = seen.amplitudes / (2 * span_of(generator));
  start_watching();
  make_batches(generator, 3);
  cr_expect_lt(seen.amplitudes, 3.3 * a_batch);
  start_watching();
  for (size_t i = 0; i < 5 * generator->batch_events; i++)
    next_event(generator);
  cr_expect_lt(seen.accepts, 5, "pulled batches share launches");
  cr_expect_lt(seen.amplitudes, 10 * a_batch);
  ktm_generator_free(generator);
}

Test(launches, top_up_many_batches_at_once_with_the_same_events) {
  ktm_tally tallies[2];
  long accepts[2];
  for (int i = 0; i < 2; i++) {
    ktm_generator *generator = open_generator(
        ON_DEVICE "--min-partons 3 --max-partons 3 --scheme ckkw --no-shower --min-jets 3 "
                  "--jet-y-cut 0.05");
    /* As if the warm-up had hoped for too much, so that every batch falls short. */
    generator->selected_share *= 2;
    ktm_generator_adopt_batches(generator, 256);
    start_watching();
    generator->backend->most_events = i ? 100000 : 0;
    tallies[i] = make_batches(generator, 16);
    accepts[i] = seen.accepts;
    ktm_generator_free(generator);
  }
  cr_expect(accepts[0] > 3L * 16 && accepts[1] < accepts[0] / 3, "%ld, %ld", accepts[0],
            accepts[1]);
  cr_expect_arr_eq(&tallies[0], &tallies[1], sizeof *tallies);
}

typedef struct {
  rig setup;
  ktm_backend *backend;
} device;

static device open_device(const char *flags, const ktm_monitor *monitor) {
  device opened = {open_rig(flags), NULL};
  ASSERT_OK(ktm_cuda_backend_open(&(ktm_device_list){1, {0}}, (ktm_device_users){2, 1},
                                  opened.setup.model, &opened.backend, &error));
  if (monitor) opened.backend->monitor = *monitor;
  return opened;
}

static void close_device(device *opened) {
  ktm_backend_free(opened->backend);
  close_rig(&opened->setup);
}

static ktm_job job_of(int channel, uint32_t candidates, double threshold) {
  return (ktm_job){.stream = ktm_stream_of(7, KTM_PURPOSE_EVENTS, candidates, 0, (unsigned)channel),
                   .screen_threshold = ktm_constant_of(threshold),
                   .candidates = candidates,
                   .channel = (uint8_t)channel};
}

static ktm_job_sums sums_of(const device *on, const ktm_job *jobs, size_t count) {
  const ktm_job_result *results;
  ktm_queue *queue = run_on_queue(on->backend, jobs, count, &results);
  const ktm_job_sums sums = results->sums;
  on->backend->methods->queue_free(queue);
  return sums;
}

Test(launches, gather_the_survivors_of_many_passes_and_channels) {
  device gpu = open_device("--min-partons 4 --max-partons 4", NULL);
  const ktm_job jobs[] = {job_of(1, 100000, 1e5), job_of(0, 200000, 1e6), job_of(1, 99, 1)};
  start_watching();
  sums_of(&gpu, jobs, 3);
  cr_expect(seen.screens > 5 && seen.amplitudes > 100, "%ld, %zu", seen.screens, seen.amplitudes);
  cr_expect(seen.accepts == 1 && seen.most_shares == 2, "%ld", seen.accepts);
  close_device(&gpu);
}

/* The device is far slower than was thought possible, and its first launches show that. */
Test(launches, stay_short_on_a_slow_device_and_shorter_under_a_watchdog) {
  const ktm_job job = job_of(1, 30000, 1);
  ktm_job_sums sums[2];
  for (int watchdog = 0; watchdog < 2; watchdog++) {
    stand_in.has_watchdog = watchdog;
    device gpu = open_device("--max-partons 3", NULL);
    for (int turn = 0; turn < 2; turn++) {
      start_watching();
      seen.seconds_a_tile = 0.03;
      seen.seconds_an_amplitude = 1e-3;
      sums[watchdog] = sums_of(&gpu, &job, 1);
    }
    const double bound = watchdog ? 0.15 : 0.6;
    cr_expect(seen.longest < bound && seen.longest > bound / 3, "%g s", seen.longest);
    close_device(&gpu);
  }
  cr_expect_arr_eq(&sums[0], &sums[1], sizeof *sums);
}

static const device *counted;

static double as_one_core(stand_in_kernel *kernel, dim3 grid, dim3 block, const ktm_pass *pass) {
  seen.seconds_a_tile = KTM_TILE * ktm_candidate_cost(counted->setup.model, 0);
  seen.seconds_an_amplitude = ktm_survivor_cost(counted->setup.model, 0);
  return watch(kernel, grid, block, pass);
}

static bool reject_all(stand_in_kernel *kernel, const ktm_pass *pass) {
  if (kernel != ktm_cuda_ee_accept_in_teams) return false;
  memset(pass->weights + pass->shares->first, 0, pass->shares->count * sizeof *pass->weights);
  memset(pass->queue.marks + pass->shares->first, 0, pass->shares->count);
  return true;
}

Test(launches, are_short_before_any_has_been_timed) {
  stand_in.has_watchdog = true;
  stand_in.memory_bytes = 200 << 20;
  device gpu = open_device("--min-partons 7 --max-partons 7 --y-ini 1e-5 --energy 500", NULL);
  const ktm_job job = job_of(0, 60000, 1e-30);
  counted = &gpu;
  stand_in.before_kernel = as_one_core;
  stand_in.instead_of_kernel = reject_all;
  sums_of(&gpu, &job, 1);
  cr_assert_gt(seen.amplitudes * seen.seconds_an_amplitude, 0.5, "%zu", seen.amplitudes);
  cr_expect_lt(seen.longest, 0.11);
  close_device(&gpu);
}

static atomic_int wants_stop;

static int should_stop(void *context) {
  (void)context;
  return atomic_load(&wants_stop);
}

static double ask_to_stop(stand_in_kernel *kernel, dim3 grid, dim3 block, const ktm_pass *pass) {
  if (seen.screens == 2) atomic_store(&wants_stop, 1);
  return watch(kernel, grid, block, pass);
}

Test(launches, end_soon_after_a_stop) {
  enum { JOBS = 64 };
  device gpu = open_device("--max-partons 3", &(ktm_monitor){.should_stop = should_stop});
  ktm_job jobs[JOBS];
  for (int j = 0; j < JOBS; j++)
    jobs[j] = job_of(1, KTM_MAX_JOB_CANDIDATES, 1e9);
  stand_in.before_kernel = ask_to_stop;
  const ktm_backend_methods *methods = gpu.backend->methods;
  ktm_queue *queue = NULL;
  const ktm_job_result *results;
  ASSERT_OK(methods->queue_alloc(gpu.backend, 0, (ktm_queue_size){0}, &queue, &error));
  ASSERT_OK(methods->submit(queue, jobs, JOBS, &error));
  cr_expect_eq(methods->collect(queue, &results, NULL), KTM_STOPPED);
  cr_expect_lt(seen.tiles, KTM_MAX_JOB_CANDIDATES / KTM_TILE, "not even one job was finished");
  methods->queue_free(queue);
  close_device(&gpu);
}

/* The first four keep the engines waiting, so that the last two are taken together. */
enum { QUEUES = 6, CANCELLED = QUEUES - 1 };
static ktm_queue *queues[QUEUES];
static atomic_bool all_submitted;
static long screens_after_cancelling;

static double cancel_one(stand_in_kernel *kernel, dim3 grid, dim3 block, const ktm_pass *pass) {
  while (!atomic_load(&all_submitted))
    sched_yield();
  if (kernel == ktm_cuda_ee_screen_double && pass->jobs[pass->job_count - 1].job.channel == 1 &&
      screens_after_cancelling++ == 0)
    counted->backend->methods->cancel(queues[CANCELLED]);
  return watch(kernel, grid, block, pass);
}

Test(launches, of_a_cancelled_queue_end_at_once_and_spare_the_others) {
  device gpu = open_device("--max-partons 3", NULL);
  counted = &gpu;
  const ktm_backend_methods *methods = gpu.backend->methods;
  const ktm_job plain = job_of(0, 5000, 1), endless = job_of(1, KTM_MAX_JOB_CANDIDATES, 1e9);
  const ktm_job_sums expected = sums_of(&gpu, &plain, 1);
  stand_in.before_kernel = cancel_one;
  for (int q = 0; q < QUEUES; q++) {
    ASSERT_OK(methods->queue_alloc(gpu.backend, 0, (ktm_queue_size){0}, &queues[q], &error));
    ASSERT_OK(methods->submit(queues[q], q == CANCELLED ? &endless : &plain, 1, &error));
  }
  atomic_store(&all_submitted, true);
  for (int q = 0; q < QUEUES; q++) {
    const ktm_job_result *results;
    cr_assert_eq(methods->collect(queues[q], &results, NULL),
                 q == CANCELLED ? KTM_STOPPED : KTM_OK);
    if (q != CANCELLED) cr_expect_arr_eq(&results->sums, &expected, sizeof expected);
  }
  for (int q = 0; q < QUEUES; q++)
    methods->queue_free(queues[q]);
  cr_expect_eq(screens_after_cancelling, 1);
  close_device(&gpu);
}

Test(launches, bring_back_only_the_used_part_of_an_event) {
  device gpu = open_device("--max-partons 2", NULL);
  const ktm_job job = job_of(0, 5000, 1);
  const uint32_t events = sums_of(&gpu, &job, 1).accepted;
  cr_assert_gt(events, 4000);
  cr_expect_lt(stand_in.downloaded_bytes, events * sizeof(ktm_hard_event) / 2);
  close_device(&gpu);
}

Test(launches, of_a_small_run_pin_little_memory) {
  stand_in.memory_bytes = roomy;
  ktm_run_result result;
  ASSERT_OK(run_with(&result, &error, QUICK_RUN " --backend cuda --threads 1 --events 1k -o none"));
  cr_expect_leq(stand_in.most_pinned_bytes, 4 << 20);
}
