/* Amplitudes that the threads of a block share. */
#define KTM_TEAMS 1
#include "grid.h"

#include "host/process/amplitude/counts.h"
#include "host/process/amplitude/team_plan.h"
#include "host/process/amplitude/waves.h"
#include "kernels/process/amplitude/amplitude.h"
#include "tests/process/points.h"

#include <criterion/parameterized.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

/* Two points in turn, with different leaders, as in the entry point. */
enum { POINTS = 2 };

static struct {
  ktm_amplitude_plan *plan;
  ktm_electroweak ew;
  ktm_state state[POINTS];
  ktm_amplitude_point *on_cpu;
  ktm_amplitude_result result[POINTS];
  double *scratch;
} trial;

static void prepare_trial(const channel ids, bool massive) {
  trial.ew = electroweak_with(massive ? "--massive-quarks b,c --polarisation 0.8,-0.3" : "");
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  point x[POINTS];
  for (int k = 0; k < POINTS; k++) {
    x[k] = with_masses(random_point(rng, ids, 91 + 400 * k), &trial.ew);
    trial.state[k].energy = 0;
    for (int i = 0; i < x[k].partons; i++) {
      const ktm_momentum p = x[k].p[i];
      trial.state[k].momentum[i] = vec4(p.e, vec3(p.px, p.py, p.pz));
      trial.state[k].id[i] = x[k].id[i];
      trial.state[k].energy += p.e;
    }
  }
  gsl_rng_free(rng);
  ktm_amplitude_plan *plan = plan_for(x[0], massive);
  trial.on_cpu = run_kernel(KTM_ISA_SCALAR, plan, &trial.ew, x, POINTS);
  cr_assert(ktm_team_plan_alloc(plan, &trial.plan, NULL) == KTM_OK);
  cr_assert(trial.plan->team >= KTM_WARP);
  trial.scratch = malloc(trial.plan->scratch_reals * sizeof(double) + 1);
  free(plan);
}

static void end_trial(void) {
  free(trial.plan);
  free(trial.on_cpu);
  free(trial.scratch);
}

static void evaluate_points(void) {
  for (uint32_t k = 0; k < POINTS; k++) {
    const uint32_t leader = k * (blockDim.x - 3);
    const ktm_amplitude_result result =
        ktm_amplitude(trial.plan, &trial.ew, threadIdx.x == leader ? &trial.state[k] : NULL,
                      team_of_block(trial.plan, trial.scratch, leader));
    if (threadIdx.x == leader) trial.result[k] = result;
  }
}

static bool team_agrees_with_cpu(void) {
  memset(trial.scratch, 0xFF, trial.plan->scratch_reals * sizeof(double));
  stand_in_run(evaluate_points, 1, trial.plan->team,
               (size_t)trial.plan->shared_cells * KTM_CELL_BYTES);
  bool agrees = true;
  for (int k = 0; k < POINTS; k++)
    agrees = agrees && fabs(trial.result[k].squared / trial.on_cpu[k].squared - 1) < 1e-12 &&
             fabs(trial.result[k].chain_share / trial.on_cpu[k].chain_share - 1) < 1e-12;
  return agrees;
}

/* Each cell remembers the last wave that wrote it. */
static void expect_no_conflict_in_a_wave(const ktm_amplitude_plan *plan) {
  const size_t cells = plan->shared_cells + plan->scratch_reals / 2;
  const uint32_t **writer = calloc(cells, sizeof *writer),
                 *wave = KTM_PLAN_ARRAY(uint32_t, plan, tape);
  size_t conflicts = 0, strays = 0;
  for (; wave[0] > 0; wave += wave[1 + wave[0]] >> KTM_OPCODE_BITS) {
    for (uint32_t i = 1; i <= wave[0]; i++) {
      const uint32_t cell = wave[wave[i] >> KTM_OPCODE_BITS] / KTM_CELL_BYTES;
      if (cell < plan->work_cell || cell >= cells)
        cr_assert_fail("cell %u is not the tape's", cell);
      conflicts += writer[cell] == wave;
      writer[cell] = wave;
    }
    for (uint32_t i = 1; i <= wave[0]; i++)
      for (uint32_t k = 1; k <= ktm_operand_count(wave[i] & KTM_OPCODE_MASK); k++) {
        const uint32_t cell = wave[(wave[i] >> KTM_OPCODE_BITS) + k] / KTM_CELL_BYTES;
        conflicts += writer[cell] == wave;
        strays += !writer[cell] && cell >= plan->coupling_cell;
      }
  }
  cr_assert(conflicts == 0 && strays == 0, "%zu conflicts, %zu unwritten", conflicts, strays);
  free(writer);
}

typedef struct {
  channel ids;
  bool massive;
  int pairings; /* that its flavours allow */
} team_case;

ParameterizedTestParameters(teams, amplitudes_are_the_cpus) {
  static team_case cases[] = {{{2, 21, 21, 21, -2}, false, 1},
                              {{5, 21, 21, 21, -5}, true, 1},
                              {{1, -2, 2, 21, -1}, false, 1},
                              {{4, 21, -4, 4, -4}, true, 2},
                              {{1, 21, 21, 21, 21, -1}, false, 1},
                              {{4, 21, 21, 21, 21, -4}, true, 1},
                              {{3, 21, -3, 3, 21, -3}, false, 2},
                              {{5, -1, 1, 21, 21, -5}, true, 1},
                              {{2, -1, 1, -2, 2, -2}, false, 2},
                              {{5, -5, 5, -5, 5, -5}, true, 6},
                              {{2, 21, 21, 21, 21, 21, -2}, false, 1},
                              {{5, 21, 21, 21, 21, 21, -5}, true, 1},
                              {{1, 21, 21, -1, 1, 21, -1}, false, 2},
                              {{4, -5, 5, 21, -4, 4, -4}, true, 2},
                              {{1, 21, 21, 21, 21, 21, 21, -1}, false, 1},
                              {{2, 21, -2, 2, 21, 21, 21, -2}, false, 2},
                              {{1, 21, -2, 2, -3, 3, 21, -1}, false, 1},
                              {{1, -1, 1, -1, 1, -1, 1, -1}, false, 24},
                              {{5, -4, 4, -5, 5, -1, 1, -5}, true, 2}};
  return cr_make_param_array(team_case, cases, COUNT(cases));
}

ParameterizedTest(team_case *tried, teams, amplitudes_are_the_cpus) {
  prepare_trial(tried->ids, tried->massive);
  expect_no_conflict_in_a_wave(trial.plan);
  cr_assert(team_agrees_with_cpu(), "%.15g, expected %.15g", trial.result[0].squared,
            trial.on_cpu[0].squared);
  const ktm_amplitude_counts counts = ktm_count_amplitude(trial.plan, tried->pairings);
  cr_assert(counts.chain <= 50000 && counts.chain * counts.team >= counts.steps);
  if (tried->pairings == 1 || tried->pairings == trial.plan->pairings)
    cr_assert_eq((uint64_t)stand_in.barriers, POINTS * counts.barriers);
  end_trial();
}

Test(teams, the_order_of_the_threads_changes_no_bit) {
  prepare_trial((channel){3, 21, -3, 3, 21, -3}, false);
  cr_assert(team_agrees_with_cpu());
  const ktm_amplitude_result first = trial.result[0];
  for (int again = 0; again < 5; again++)
    cr_assert(team_agrees_with_cpu() && first.squared == trial.result[0].squared &&
              first.chain_share == trial.result[0].chain_share);
  end_trial();
}

/* In a process of its own, since a race may also end in a wild address or a divergent barrier. */
static bool agrees_without(barrier_site barrier) {
  const pid_t child = fork();
  cr_assert(child >= 0);
  if (child == 0) {
    close(STDERR_FILENO);
    stand_in.skipped_barrier = barrier;
    _exit(team_agrees_with_cpu() ? EXIT_SUCCESS : EXIT_FAILURE);
  }
  int status;
  cr_assert(waitpid(child, &status, 0) == child);
  return status == 0;
}

/* Takes out each wait of a file in turn, and returns how many there are. */
static int expect_waits_to_be_missed(const char *name) {
  char text[256];
  snprintf(text, sizeof text, "%s/kernels/process/amplitude/%s", KTM_SOURCE_DIR, name);
  FILE *source = fopen(text, "r");
  cr_assert(source);
  int waits = 0;
  for (int line = 1; fgets(text, sizeof text, source); line++) {
    if (!strstr(text, "_wait();")) continue;
    cr_assert(!agrees_without((barrier_site){name, line}), "nothing shows that %s:%d is missing",
              name, line);
    waits++;
  }
  fclose(source);
  return waits;
}

Test(teams, every_missing_barrier_shows) {
  prepare_trial((channel){5, 21, -5, 5, 21, 21, -5}, true);
  cr_assert(agrees_without((barrier_site){"amplitude.h", 1}));
  const char *const files[] = {"amplitude.h", "colour_sum.h", "light_cone.h", "tape.h", "team.h"};
  for (size_t i = 0; i < COUNT(files); i++)
    cr_assert(expect_waits_to_be_missed(files[i]) > 0);
  end_trial();
}
