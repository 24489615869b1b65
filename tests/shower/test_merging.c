/* Whole samples. bench/studies measures the same with more events and more partons.
 *
 * Each tolerance is three statistical errors, plus an allowance for what the method itself leaves.
 * The allowances are what 2 to 3 million events of other seeds gave, rounded up. */
#include "host/analysis/jets.h"
#include "tests/support/sample.h"

#include <criterion/criterion.h>
#include <math.h>

enum { RATES = 3, MOST_PARTONS = 200 };

typedef struct {
  double value, error;
} share;

/* At one y_cut. */
typedef struct {
  share showered[RATES]; /* R2 to R4 */
  share gain_a_jet, lose_a_jet;
  ktm_cross_section cross_section;
} jet_rates;

static int count_jets(const ktm_particle *partons, int count, double y_cut) {
  ktm_momentum momenta[MOST_PARTONS];
  for (int i = 0; i < count && i < MOST_PARTONS; i++)
    momenta[i] = partons[i].momentum;
  ktm_jet_steps steps;
  if (count > MOST_PARTONS || ktm_durham_steps(momenta, (size_t)count, &steps, NULL, NULL))
    cr_assert_fail("no jets from %d partons", count);
  return ktm_jets_at(&steps, y_cut);
}

static share share_of(double part, double sum, double squares) {
  return (share){part / sum, sqrt(part / sum * (1 - part / sum) * squares) / sum};
}

static ktm_cross_section cross_section_of(ktm_generator *generator) {
  ktm_summary summary;
  ktm_generator_summary(generator, &summary);
  ktm_generator_free(generator);
  return summary.cross_section;
}

static jet_rates measure(ktm_generator *generator, double y_cut, int events) {
  double sum = 0, squares = 0, rates[RATES] = {0}, gain = 0, lose = 0;
  for (int i = 0; i < events; i++) {
    const ktm_event *event = next_event(generator);
    const double weight = event->weights[0];
    const int jets = count_jets(event->particles, event->particle_count, y_cut);
    const int hard_jets = count_jets(event->hard, event->hard_count, y_cut);
    if (jets - 2 < RATES) rates[jets - 2] += weight;
    gain += jets > hard_jets ? weight : 0;
    lose += jets < hard_jets ? weight : 0;
    sum += weight;
    squares += weight * weight;
  }
  jet_rates found = {.gain_a_jet = share_of(gain, sum, squares),
                     .lose_a_jet = share_of(lose, sum, squares),
                     .cross_section = cross_section_of(generator)};
  for (int i = 0; i < RATES; i++)
    found.showered[i] = share_of(rates[i], sum, squares);
  return found;
}

/* Jets gain the soft gluons around them and recoil against them, so a few events cross y_cut. */
Test(merging, the_shower_changes_jet_rates_little_well_above_y_ini) {
  const struct {
    const char *scheme;
    double may_gain, may_lose;
  } cases[] = {{"matched", 0.0198, 0.0058}, {"ckkw", 0.0055, 0.0038}};
  for (int i = 0; i < 2; i++) {
    const jet_rates found = measure(
        open_generator("--scheme %s --y-ini 0.002 --max-partons 4 --normalisation-error 0.01",
                       cases[i].scheme),
        0.05, 200000);
    const share gain = found.gain_a_jet, lose = found.lose_a_jet;
    cr_expect_lt(gain.value, cases[i].may_gain + 3 * gain.error, "%s: %g +- %g gain a jet",
                 cases[i].scheme, gain.value, gain.error);
    cr_expect_lt(lose.value, cases[i].may_lose + 3 * lose.error, "%s: %g +- %g lose a jet",
                 cases[i].scheme, lose.value, lose.error);
  }
}

/* By how many errors a relative difference lies outside the range from zero to the allowance. */
static double excess(double difference, double error, double allowance) {
  return fmax(difference - fmax(allowance, 0), fmin(allowance, 0) - difference) / error;
}

typedef struct {
  const char *flags;
  double rate_allowance[RATES];      /* at the higher y_ini over the lower, less 1 */
  double cross_section_allowance[2]; /* over Born, less 1 */
} matched_sample;

static const double y_inis[2] = {0.02, 0.004};
static const matched_sample all_flavours = {"", {0.010, -0.012, -0.016}, {-0.0016, -0.0058}};
static const matched_sample massive_b = {
    "--flavours b --massive-quarks b", {0.013, -0.013, -0.038}, {0.0015, 0.0025}};

/* At a y_cut between the two y_ini, which one sample fills by its shower and one by amplitudes. */
static void measure_at_each_y_ini(const char *flags, int events, jet_rates *found) {
  for (int i = 0; i < 2; i++)
    found[i] = measure(open_generator("--scheme matched --max-partons 5 %s --y-ini %g --seed %d",
                                      flags, y_inis[i], i + 1),
                       0.008, events);
}

static double excess_of_rate(const matched_sample *sample, const jet_rates *found, int rate) {
  const share a = found[0].showered[rate], b = found[1].showered[rate];
  return excess(a.value / b.value - 1, hypot(a.error, b.error) / b.value,
                sample->rate_allowance[rate]);
}

static void expect_little_dependence(const matched_sample *sample) {
  jet_rates found[2];
  measure_at_each_y_ini(sample->flags, 400000, found);
  for (int rate = 0; rate < RATES; rate++)
    cr_expect_lt(excess_of_rate(sample, found, rate), 3, "%s: R%d is %g and %g", sample->flags,
                 rate + 2, found[0].showered[rate].value, found[1].showered[rate].value);
  const ktm_cross_section born =
      tree_cross_sections("--max-partons 2 --rel-error 3e-4 %s", sample->flags)
          .rows[0]
          .cross_section;
  for (int i = 0; i < 2; i++) {
    const ktm_cross_section merged = found[i].cross_section;
    cr_expect_lt(excess(merged.pb / born.pb - 1, hypot(merged.error_pb, born.error_pb) / born.pb,
                        sample->cross_section_allowance[i]),
                 3, "%s, y_ini %g: %g +- %g of %g pb", sample->flags, y_inis[i], merged.pb,
                 merged.error_pb, born.pb);
  }
}

Test(merging, matched_rates_and_cross_section_hardly_move_with_y_ini) {
  expect_little_dependence(&all_flavours);
  expect_little_dependence(&massive_b);
}

static void expect_born_at_weak_coupling(double energy, double y_ini) {
  const double alpha_s = 0.01;
  ktm_generator *generator =
      open_generator("--scheme matched --flavours u,d --max-partons 3 --no-shower "
                     "--normalisation-error 5e-5 --alpha-s %g --energy %g --y-ini %g",
                     alpha_s, energy, y_ini);
  ktm_summary summary;
  ktm_generator_summary(generator, &summary);
  const ktm_cross_section merged = cross_section_of(generator);
  const double three_partons = summary.by_partons[1].cross_section.pb;
  const ktm_cross_sections born =
      tree_cross_sections("--flavours u,d --max-partons 2 --energy %g", energy);
  const double left = (merged.pb - born.rows[0].cross_section.pb) / three_partons;
  const double error = merged.error_pb / three_partons;
  cr_expect_lt(fabs(left), alpha_s + y_ini + 3 * error, "y_ini %g: %g +- %g", y_ini, left, error);
}

/* At first order the Sudakov factor takes from two partons what the amplitudes give to three. Of
 * that rate a part of the order of alpha_s is left, and one of the order of y_ini, because the cut
 * also removes a quark and an antiquark that are close. */
Test(merging, matched_cross_section_is_born_at_first_order) {
  expect_born_at_weak_coupling(91.1876, 0.004);
  expect_born_at_weak_coupling(500, 1e-3);
}

Test(merging, the_same_check_finds_showers_that_start_at_the_merging_scale) {
  jet_rates found[2];
  measure_at_each_y_ini("--shower-start merging-scale --normalisation-error 0.01", 30000, found);
  cr_expect_gt(excess_of_rate(&all_flavours, found, 0), 10);
}

static ktm_cross_section rescaled(const char *flags) {
  ktm_generator *generator =
      open_generator("--scheme matched --rescale born --normalisation-error 0.01 %s", flags);
  for (int i = 0; i < 1000; i++)
    next_event(generator);
  return cross_section_of(generator);
}

Test(merging, rescaled_cross_section_does_not_move_with_y_ini_or_n) {
  expect_compatible(rescaled("--y-ini 0.002 --max-partons 4"), rescaled("--max-partons 2"),
                    "rescaled to Born");
}
