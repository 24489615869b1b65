/* Section 2.3 of hep-ph/0109231, step by step on flat phase space, against the generator. */
#include "ktmerge/amplitudes.h"
#include "tests/merging/spectrum.h"
#include "tests/support/flat_phase_space.h"
#include "tests/support/literal_nll.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <math.h>

enum { MOST_PARTONS = 5, SCALE_BINS = 4, GROUP = 256 };
static const double energy = 91.1876, y_ini = 0.01;

static int scale_bin(const ktm_node *node) {
  return (int)fmin(SCALE_BINS - 1, 3 * log(node->scale / (energy * sqrt(y_ini))) + 1e-9);
}

/* By multiplicity, number of quark pairs, and the scales of the first and the last node. */
static int bin_of(int partons, const ktm_node *nodes) {
  if (partons == 2) return 0;
  bool two_pairs = false;
  for (int i = 0; i < partons - 2; i++)
    two_pairs |= nodes[i].kind == KTM_G_TO_QQ;
  int channel = 2 * (partons - 2) + two_pairs;
  return (channel * SCALE_BINS + scale_bin(&nodes[0])) * SCALE_BINS +
         scale_bin(&nodes[partons - 3]);
}

static int bin_of_event(const ktm_event *event) {
  return bin_of(event->hard_count, event->nodes);
}

/* Five processes with one pair, and from four partons on fifteen with two. Returns their number. */
static int draw_process(gsl_rng *rng, test_state *state) {
  const int processes = state->partons < 4 ? 5 : 20;
  int first, second; /* flavours; a second one of 0 stands for gluons */
  do {
    first = 1 + (int)gsl_rng_uniform_int(rng, 5);
    second = state->partons < 4 ? 0 : (int)gsl_rng_uniform_int(rng, 6);
  } while (second > first);
  const int32_t ids[] = {first, -first, second ? second : 21, second ? -second : 21, 21};
  memcpy(state->id, ids, sizeof ids);
  return processes;
}

typedef struct {
  literal_model model;
  ktm_amplitudes *amplitudes; /* at alpha_s(Q1) */
  gsl_rng *rng;
  spectrum accepted;
} literal_run;

/* Steps 3 to 6. `pb` is what the state stands for. A weight above 1 is kept as its excess. */
static void cluster_weigh_and_accept(literal_run *run, const test_state *state, double pb) {
  const literal_model *model = &run->model;
  ktm_node nodes[KTM_MAX_NODES];
  double weight = literal_weight(model, state, nodes) /
                  pow(literal_coupling(model, model->merging_scale), state->partons - 2);
  double always = pow(literal_delta(model, 1, model->merging_scale, energy), 2);
  if (weight > gsl_rng_uniform(run->rng) * always)
    add_to_spectrum(&run->accepted, bin_of(state->partons, nodes), pb * fmax(always, weight));
}

/* Steps 1 and 2 by hit or miss: `unit_pb` of the tree-level cross section make one state. */
static void draw_states(literal_run *run, int partons, int groups, double unit_pb) {
  const double point_pb = flat_volume_pb(partons, energy) / (groups * GROUP);
  for (int group = 0; group < groups; group++) {
    static test_state states[GROUP];
    static ktm_momentum momenta[GROUP * MOST_PARTONS];
    int32_t ids[GROUP * MOST_PARTONS];
    int count = 0, processes = 0;
    for (int i = 0; i < GROUP; i++) {
      test_state *state = &states[count];
      state->partons = partons;
      processes = draw_process(run->rng, state);
      flat_point(run->rng, partons, energy, state->momentum);
      memcpy(ids + count * partons, state->id, partons * sizeof *ids);
      memcpy(momenta + count * partons, state->momentum, partons * sizeof *momenta);
      count += literal_smallest_kt2(state) > y_ini * energy * energy;
    }
    double squared[GROUP];
    cr_assert_eq(
        ktm_amplitudes_evaluate(run->amplitudes, partons, count, ids, momenta, squared, NULL),
        KTM_OK);
    for (int i = 0; i < count; i++) {
      double pb = processes * point_pb * squared[i];
      if (pb > gsl_rng_uniform(run->rng) * unit_pb)
        cluster_weigh_and_accept(run, &states[i], fmax(pb, unit_pb));
    }
  }
}

Test(six_steps, give_the_multiplicities_and_nodal_scales_of_the_generator) {
  static literal_run run;
  run = (literal_run){literal_model_of(energy, y_ini), .rng = gsl_rng_alloc(gsl_rng_mt19937)};
  ktm_settings *settings = given_settings(KTM_COMMAND_ME, "--fixed-alpha-s %.17g",
                                          literal_coupling(&run.model, run.model.merging_scale));
  cr_assert_eq(ktm_amplitudes_alloc(settings, &run.amplitudes, NULL), KTM_OK);
  ktm_settings_free(settings);
  draw_states(&run, 2, 400, 4);
  draw_states(&run, 3, 800, 1);
  draw_states(&run, 4, 1600, 0.25);
  draw_states(&run, 5, 1600, 0.05);
  ktm_amplitudes_free(run.amplitudes);
  gsl_rng_free(run.rng);

  static sample product;
  fill_sample(given_settings(KTM_COMMAND_RUN,
                             "--scheme ckkw --no-shower --y-ini %g --max-partons %d --threads 1",
                             y_ini, MOST_PARTONS),
              1000000, bin_of_event, &product);
  chi_square sum = {0};
  add_chi_square(&run.accepted, &product.by_weight[0], &sum);
  cr_expect_geq(sum.bins, 25);
  expect_sound_chi_square(sum.value, sum.bins);
  for (int partons = 2; partons <= MOST_PARTONS; partons++) {
    double pb = 0, variance = 0;
    for (int bin = 0; bin < 2 * SCALE_BINS * SCALE_BINS; bin++) {
      pb += run.accepted.pb[bin + 2 * SCALE_BINS * SCALE_BINS * (partons - 2)];
      variance += run.accepted.variance[bin + 2 * SCALE_BINS * SCALE_BINS * (partons - 2)];
    }
    ktm_cross_section made = product.summary.by_partons[partons - 2].cross_section;
    cr_log_info("%d partons: %g +- %g pb against %g +- %g", partons, pb, sqrt(variance), made.pb,
                made.error_pb);
    cr_expect_lt(fabs(pull(pb, sqrt(variance), made.pb, made.error_pb)), 4);
  }
  cr_log_info("chi-square %g for %d bins", sum.value, sum.bins);
}
