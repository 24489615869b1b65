/* The chain sampler alone, against flat phase space: its Jacobians, and that it reaches every state
 * that passes the cut. Energies are in units of their total. */
#include "tests/support/flat_phase_space.h"
#include "tests/support/statistics.h"

#include "host/process/channel.h"
#include "kernels/event/cluster.h"
#include "kernels/sampler/chain.h"
#include "kernels/sampler/estimate.h"

#include <criterion/criterion.h>

typedef struct {
  int partons, pairs;
  double y_ini, bottom_mass;
} chain_case;

/* The volume, and parts of it that hold the hard and the soft, the open and the narrow states. */
enum { MOMENTS = 6 };

typedef struct {
  double count, sum[MOMENTS], sum2[MOMENTS];
} moment_sums;

static void add_state(const chain_case *test, ktm_state *state, double weight, moment_sums *sums) {
  const int last = test->partons - 1;
  if (test->bottom_mass > 0) {
    const ktm_constant masses[KTM_FLAVOURS + 1] = {[KTM_BOTTOM] =
                                                       ktm_constant_of(test->bottom_mass)};
    weight *= give_masses(masses, test->partons, lane_true(), state);
  }
  if (!is_resolved(state, test->partons, test->y_ini)) return;
  const ktm_jet quark = parton_jet(state, 0), inner = parton_jet(state, last - 1);
  const double moments[MOMENTS] = {1,
                                   square(inner.energy),
                                   quark.momentum < 0.15,
                                   jet_angle2(quark, parton_jet(state, last)) < 1.5,
                                   jet_angle2(inner, parton_jet(state, last - 2)) < 1,
                                   smallest_kt2(state, test->partons) < 1.2 * test->y_ini};
  for (int m = 0; m < MOMENTS; m++) {
    sums->sum[m] += weight * moments[m];
    sums->sum2[m] += square(weight * moments[m]);
  }
}

/* Bottom quarks at the ends, and pairs of all flavours at all places between them. Returns the
 * number of such chains. */
static double draw_chain(gsl_rng *rng, const chain_case *test, ktm_state *state) {
  double chains = 1;
  int slot = 0;
  state->id[slot++] = KTM_BOTTOM;
  for (int pairs = test->pairs - 1, items = test->partons - 1 - test->pairs; items > 0; items--) {
    if ((int)gsl_rng_uniform_int(rng, items) >= pairs) {
      chains *= items / (double)(items - pairs);
      state->id[slot++] = KTM_GLUON;
      continue;
    }
    chains *= KTM_FLAVOURS * items / (double)pairs--;
    const double flavour = 1 + (double)gsl_rng_uniform_int(rng, KTM_FLAVOURS);
    state->id[slot++] = -flavour;
    state->id[slot++] = flavour;
  }
  state->id[slot] = -KTM_BOTTOM;
  return chains;
}

static moment_sums on_flat_phase_space(const chain_case *test) {
  moment_sums sums = {.count = 80000};
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  const double volume = flat_volume_pb(test->partons, 1) / flat_volume_pb(2, 1);
  for (int point = 0; point < (int)sums.count; point++) {
    ktm_momentum p[KTM_MAX_PARTONS];
    flat_point(rng, test->partons, 1, p);
    ktm_state state = {.energy = 1};
    for (int i = 0; i < test->partons; i++)
      state.momentum[i] = vec4(p[i].e, vec3(p[i].px, p[i].py, p[i].pz));
    const double chains = draw_chain(rng, test, &state);
    add_state(test, &state, volume * chains, &sums);
  }
  gsl_rng_free(rng);
  return sums;
}

/* No two axes are alike, and all lean to where flat phase space lies. */
static void tilt_axes(ktm_channel *channel) {
  for (int axis = 0; axis < KTM_AXES; axis++) {
    double shares[KTM_AXIS_BINS];
    for (int bin = 0; bin < KTM_AXIS_BINS; bin++) {
      const double lean = axis < KTM_FIRST_ANGLE_AXIS
                              ? 0.05 + exp(-square((bin - 8) / 4.0))
                              : (axis < KTM_JOINT_AXIS ? exp(bin / 9.0) : 1);
      shares[bin] = lean * (1 + 0.3 * sin(axis + bin));
    }
    ktm_set_axis(channel, axis, shares);
  }
}

static double largest_error(const ktm_state *state, int partons) {
  ktm_vec4 sum = {.e = -1};
  double largest = 0;
  for (const ktm_vec4 *p = state->momentum; p < state->momentum + partons; p++) {
    sum = add4(sum, *p);
    largest = fmax(largest, fabs(sqrt(norm2(p->p)) / p->e - 1));
  }
  return fmax(largest, fabs(sum.e) + sqrt(norm2(sum.p)));
}

static moment_sums from_the_sampler(const chain_case *test) {
  ktm_channel channel = {.partons = test->partons, .pairs = test->pairs};
  tilt_axes(&channel);
  const ktm_constant masses[KTM_FLAVOURS + 1] = {[KTM_BOTTOM] = ktm_constant_of(test->bottom_mass)};
  const ktm_chain_limits limits =
      chain_limits(test->y_ini, test->bottom_mass > 0 ? masses : NULL, 1);
  moment_sums sums = {.count = 80000 * (test->partons - 2)};
  double error = 0;
  for (uint32_t number = 0; number < (uint32_t)sums.count; number++) {
    ktm_state state = {.energy = 1};
    ktm_chain_sample chain;
    sample_chain(&channel, (ktm_stream){1, (uint64_t)test->partons}, number, 0, &limits, KTM_BOTTOM,
                 &state, &chain, NULL);
    if (!chain.alive) continue;
    error = fmax(error, largest_error(&state, test->partons));
    add_state(test, &state, chain.weight * chain_poles(test->partons, &chain, &state), &sums);
  }
  cr_expect_lt(error, 1e-11, "%d partons are off shell or unbalanced by %g", test->partons, error);
  return sums;
}

static ktm_estimate mean_of(const moment_sums *sums, int m) {
  const double mean = sums->sum[m] / sums->count;
  return (ktm_estimate){mean, sqrt((sums->sum2[m] / sums->count - mean * mean) / sums->count)};
}

static void expect_flat_integrals(chain_case test) {
  const moment_sums flat = on_flat_phase_space(&test), sampled = from_the_sampler(&test);
  for (int m = 0; m < MOMENTS; m++) {
    const ktm_estimate a = mean_of(&sampled, m), b = mean_of(&flat, m);
    cr_expect_lt(fabs(pull(a.value, a.error, b.value, b.error)), 4,
                 "%d partons, %d pairs, moment %d: %g +- %g, but %g +- %g if flat", test.partons,
                 test.pairs, m, a.value, a.error, b.value, b.error);
    if (m == 0) cr_expect_lt(hypot(a.error, b.error), 0.03 * b.value, "the test is blunt");
  }
}

Test(chain_sampler, covers_the_phase_space_of_each_multiplicity) {
  for (int partons = 3; partons <= KTM_MAX_PARTONS; partons++)
    expect_flat_integrals((chain_case){partons, 1, partons < 8 ? 0.002 : 0.0012, 0});
}

Test(chain_sampler, counts_every_pattern_of_pairs_and_flavours) {
  expect_flat_integrals((chain_case){4, 2, 0.02, 0});
  expect_flat_integrals((chain_case){7, 2, 0.002, 0});
  expect_flat_integrals((chain_case){7, 3, 0.002, 0});
  expect_flat_integrals((chain_case){8, 4, 0.0012, 0});
}

/* With the larger mass a quark at rest passes the cut; with the smaller one it needs some momentum.
 */
Test(chain_sampler, reaches_quarks_that_their_mass_lifts_over_the_cut) {
  for (int pairs = 1; pairs <= 2; pairs++) {
    expect_flat_integrals((chain_case){4, pairs, 0.03, 0.15});
    expect_flat_integrals((chain_case){5, pairs, 0.012, 0.05});
  }
}
