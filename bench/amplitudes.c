/* The cost of each kind of amplitude, as JSON: bench_amplitudes MOST_PARTONS [MASSIVE_QUARKS].
 *
 * `seconds` is the mean CPU time of a point through the public interface. `kernel_seconds` and the
 * peak are the best of many short, alternating bursts, since a neighbour on the same core slows
 * both. All flavours of a point differ. */
#include "ktmerge/amplitudes.h"
#include "host/base/isa.h"
#include "host/process/model.h"
#include "tests/support/flat_phase_space.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define KERNEL_SECONDS 0.2
#define CALL_SECONDS 0.5 /* as long as peers.py gives pyAmpliCol */
#define OPERATIONS_PER_BURST 2e6

enum { MOST_POINTS = 256, FEWEST_POINTS = 8, INDEPENDENT_SUMS = 12 };

#if defined(__AVX512F__)
typedef double widest __attribute__((vector_size(64)));
#elif defined(__AVX__)
typedef double widest __attribute__((vector_size(32)));
#else
typedef double widest __attribute__((vector_size(16)));
#endif

typedef struct {
  ktm_amplitudes *amplitudes;
  ktm_settings *settings;
  const ktm_cpu_loops *loops;
  ktm_process_parameters *parameters;
  gsl_rng *rng;
  double peak; /* operations a second */
  size_t count;
  ktm_amplitude_point points[MOST_POINTS];
  ktm_error error;
} bench;

static void require(const bench *b, bool done) {
  if (done) return;
  fprintf(stderr, "bench_amplitudes: %s\n", *b->error.message ? b->error.message : "no memory");
  exit(1);
}

static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Nothing but independent multiply-adds. */
static double peak_burst(void) {
  const int rounds = 50000;
  volatile widest opaque = {0.5};
  widest half = opaque, sum[INDEPENDENT_SUMS];
  for (int i = 0; i < INDEPENDENT_SUMS; i++)
    sum[i] = opaque;
  double start = cpu_seconds();
  for (int round = 0; round < rounds; round++) {
    KTM_UNROLL
    for (int i = 0; i < INDEPENDENT_SUMS; i++)
      sum[i] = sum[i] * half + half;
  }
  for (int i = 0; i < INDEPENDENT_SUMS; i++)
    opaque = sum[i];
  return 2.0 * rounds * INDEPENDENT_SUMS * sizeof(widest) / sizeof(double) /
         (cpu_seconds() - start);
}

static void draw_points(bench *b, const ktm_amplitude_plan *plan) {
  b->count = plan->operations < OPERATIONS_PER_BURST / 100 ? MOST_POINTS : FEWEST_POINTS;
  for (ktm_amplitude_point *point = b->points; point < b->points + b->count; point++) {
    flat_point(b->rng, plan->partons, 91.1876, point->momentum);
    for (int slot = 0; slot < plan->partons; slot++) {
      int flavour = slot == plan->partons - 1 ? KTM_BOTTOM : KTM_BOTTOM - (slot + 1) / 2;
      bool gluon = slot >= 2 * plan->pairs - 1 && slot < plan->partons - 1;
      bool antiquark = slot % 2 || slot == plan->partons - 1;
      point->id[slot] = gluon ? KTM_GLUON : (antiquark ? -flavour : flavour);
      if (!gluon)
        point->momentum[slot].e =
            hypot(point->momentum[slot].e, ktm_amplitude_mass(&b->settings->process, flavour));
    }
  }
}

static double kernel_seconds(bench *b, const ktm_amplitude_plan *plan) {
  void *scratch;
  require(b, posix_memalign(&scratch, KTM_LANE_ALIGNMENT,
                            plan->scratch_reals * b->loops->lanes * sizeof(double)) == 0);
  const int calls = 1 + (int)(OPERATIONS_PER_BURST / plan->operations / (double)b->count);
  double best = INFINITY, end = cpu_seconds() + KERNEL_SECONDS;
  do {
    b->peak = fmax(b->peak, peak_burst());
    double start = cpu_seconds();
    for (int call = 0; call < calls; call++)
      b->loops->amplitudes(b->parameters, plan, b->points, b->count, scratch);
    best = fmin(best, cpu_seconds() - start);
  } while (cpu_seconds() < end);
  free(scratch);
  return best / calls / (double)b->count;
}

static double public_seconds(bench *b, int partons) {
  int32_t ids[MOST_POINTS * KTM_MAX_PARTONS];
  ktm_momentum momenta[MOST_POINTS * KTM_MAX_PARTONS];
  double squared[MOST_POINTS], start = 0;
  for (size_t i = 0; i < b->count * partons; i++) {
    ids[i] = b->points[i / partons].id[i % partons];
    momenta[i] = b->points[i / partons].momentum[i % partons];
  }
  /* Call 0 builds the plan. */
  for (int calls = 0;; calls++) {
    require(b, !ktm_amplitudes_evaluate(b->amplitudes, partons, b->count, ids, momenta, squared,
                                        &b->error));
    if (calls == 0) start = cpu_seconds();
    double spent = cpu_seconds() - start;
    if (calls > 0 && spent > CALL_SECONDS) return spent / calls / (double)b->count;
  }
}

static void measure(bench *b, const ktm_channel_spec *channel) {
  const int partons = channel->amplitude.partons, pairs = channel->amplitude.pairs;
  ktm_amplitude_plan *plan;
  double start = cpu_seconds();
  require(b,
          !ktm_amplitude_plan_alloc(partons, pairs, channel->amplitude.massive, &plan, &b->error));
  printf("%s\n {\"partons\": %d, \"pairs\": %d, \"plan_seconds\": %g, ", partons > 2 ? "," : "",
         partons, pairs, cpu_seconds() - start);
  draw_points(b, plan);
  printf("\"plan_bytes\": %zu, \"scratch_bytes\": %zu, \"operations\": %.0f, ", plan->bytes,
         plan->scratch_reals * sizeof(double), plan->operations);
  printf("\"kernel_seconds\": %g, ", kernel_seconds(b, plan));
  free(plan);
  printf("\"seconds\": %g}", public_seconds(b, partons));
}

int main(int count, char **arguments) {
  static bench b;
  ktm_settings *settings;
  require(&b, !ktm_settings_alloc(&settings, &b.error));
  settings->sampling.max_partons = KTM_MAX_PARTONS;
  if (count > 1) require(&b, !ktm_settings_set(settings, "max-partons", arguments[1], &b.error));
  if (count > 2) require(&b, !ktm_settings_set(settings, "massive-quarks", arguments[2], &b.error));
  require(&b, !ktm_amplitudes_alloc(settings, &b.amplitudes, &b.error));
  require(&b, !ktm_settings_resolve(settings, KTM_COMMAND_XSEC, &b.settings, &b.error));
  require(&b, !ktm_process_parameters_alloc(b.settings, KTM_HOLD_AMPLITUDE_MASSES, &b.parameters,
                                            &b.error));
  const ktm_process *process = ktm_process_of(&b.settings->process);
  b.loops = process->loops[ktm_isa_resolve(KTM_ISA_AUTO)];
  b.rng = gsl_rng_alloc(gsl_rng_mt19937);

  printf("{\"channels\": [");
  ktm_channel_spec channels[KTM_MAX_CHANNELS];
  const int channel_count = process->list_channels(b.settings, channels);
  for (int c = 0; c < channel_count; c++)
    measure(&b, &channels[c]);
  printf("],\n \"isa\": \"%s\", \"peak\": %g}\n", ktm_isa_name(ktm_isa_resolve(KTM_ISA_AUTO)),
         b.peak);
  gsl_rng_free(b.rng);
  ktm_amplitudes_free(b.amplitudes);
  free(b.parameters);
  ktm_settings_free(b.settings);
  ktm_settings_free(settings);
  return 0;
}
