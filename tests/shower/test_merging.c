/* Whole samples. bench/studies measures the same with more events and more partons. */
#include "host/analysis/jets.h"
#include "tests/support/sample.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

enum { RATES = 3, MOST_PARTONS = 200 };

/* R2 to R4 at one y_cut. */
typedef struct {
  double showered[RATES], hard[RATES], error[RATES];
  ktm_cross_section cross_section;
} jet_rates;

static void count_jets(const ktm_particle *partons, int count, double y_cut, double weight,
                       double *rates) {
  ktm_momentum momenta[MOST_PARTONS];
  for (int i = 0; i < count && i < MOST_PARTONS; i++)
    momenta[i] = partons[i].momentum;
  ktm_jet_steps steps;
  if (count > MOST_PARTONS || ktm_durham_steps(momenta, (size_t)count, &steps, NULL, NULL))
    cr_assert_fail("no jets from %d partons", count);
  int rate = ktm_jets_at(&steps, y_cut) - 2;
  if (rate < RATES) rates[rate] += weight;
}

static jet_rates measure(const char *flags, double y_cut, int events) {
  ktm_generator *generator = open_generator("--max-partons 4 --normalisation-error 0.01 %s", flags);
  jet_rates found = {0};
  double sum = 0, squares = 0;
  for (int i = 0; i < events; i++) {
    const ktm_event *event = next_event(generator);
    double weight = event->weights[0];
    count_jets(event->particles, event->particle_count, y_cut, weight, found.showered);
    count_jets(event->hard, event->hard_count, y_cut, weight, found.hard);
    sum += weight;
    squares += weight * weight;
  }
  for (int i = 0; i < RATES; i++) {
    found.showered[i] /= sum;
    found.hard[i] /= sum;
    found.error[i] = sqrt(found.showered[i] * (1 - found.showered[i]) * squares) / sum;
  }
  ktm_summary summary;
  ktm_generator_summary(generator, &summary);
  found.cross_section = summary.cross_section;
  ktm_generator_free(generator);
  return found;
}

/* Jets gain the soft gluons around them, so a few events move up. */
Test(merging, the_shower_changes_jet_rates_little_well_above_y_ini) {
  const char *const schemes[] = {"--scheme matched --y-ini 0.002", "--scheme ckkw --y-ini 0.002"};
  for (int i = 0; i < 2; i++) {
    jet_rates found = measure(schemes[i], 0.05, 20000);
    for (int rate = 0; rate < RATES; rate++)
      cr_expect_lt(fabs(found.showered[rate] - found.hard[rate]), 0.02, "%s: R%d %g, then %g",
                   schemes[i], rate + 2, found.hard[rate], found.showered[rate]);
    cr_expect_gt(found.hard[1], 0.05);
  }
}

/* By how many errors the rates differ beyond 3%, at worst, at a y_cut between the two y_ini. */
static double excess_dependence(const char *flags, ktm_cross_section *cross_sections) {
  jet_rates found[2];
  for (int i = 0; i < 2; i++) {
    char all[200];
    (void)snprintf(all, sizeof all, "%s --y-ini %g --seed %d", flags, i ? 0.004 : 0.02, i + 1);
    found[i] = measure(all, 0.008, 60000);
    cross_sections[i] = found[i].cross_section;
  }
  double worst = -INFINITY;
  for (int rate = 0; rate < RATES; rate++) {
    double a = found[0].showered[rate], b = found[1].showered[rate];
    worst = fmax(worst, (fabs(a - b) - 0.03 * (a + b) / 2) /
                            hypot(found[0].error[rate], found[1].error[rate]));
  }
  return worst;
}

Test(merging, matched_rates_and_cross_section_hardly_move_with_y_ini) {
  const char *const samples[] = {"", "--flavours b --massive-quarks b"};
  for (int i = 0; i < 2; i++) {
    char flags[100];
    (void)snprintf(flags, sizeof flags, "--scheme matched %s", samples[i]);
    ktm_cross_section merged[2];
    cr_expect_lt(excess_dependence(flags, merged), 3, "%s", flags);
    double born = tree_cross_sections("--max-partons 2 --rel-error 1e-3 %s", samples[i])
                      .rows[0]
                      .cross_section.pb;
    for (int k = 0; k < 2; k++)
      cr_expect_lt(fabs(merged[k].pb / born - 1), 0.03, "%s: %g of %g pb", flags, merged[k].pb,
                   born);
  }
}

Test(merging, the_same_check_finds_showers_that_start_at_the_merging_scale) {
  ktm_cross_section merged[2];
  cr_expect_gt(excess_dependence("--scheme matched --shower-start merging-scale", merged), 10);
}

Test(merging, rescaled_cross_section_does_not_move_with_y_ini_or_n) {
  expect_compatible(
      measure("--scheme matched --rescale born --y-ini 0.002", 0.01, 1000).cross_section,
      measure("--scheme matched --rescale born --max-partons 2", 0.01, 1000).cross_section,
      "rescaled to Born");
}
