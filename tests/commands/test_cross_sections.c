/* ktm_integrate against references that share nothing with the sampler. */
#include "tests/support/flat_phase_space.h"
#include "tests/support/program.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include "host/qcd/coupling.h"
#include "ktmerge/amplitudes.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static ktm_cross_section row_of(const ktm_cross_sections *table, int partons, int pairs) {
  for (int i = 0; i < table->count; i++)
    if (table->rows[i].partons == partons && table->rows[i].quark_pairs == pairs)
      return table->rows[i].cross_section;
  cr_assert_fail("no row for %d partons and %d pairs", partons, pairs);
  return (ktm_cross_section){0};
}

Test(cross_sections, agree_with_sherpa_and_pyamplicol) {
  FILE *file = fopen(KTM_SOURCE_DIR "/tests/data/cross-sections.tsv", "r");
  cr_assert_not_null(file);
  ktm_cross_sections table = {0};
  double chi_square = 0, last[3] = {0};
  int rows = 0;
  for (char line[256]; fgets(line, sizeof line, file);) {
    double field[6];
    char *at = line;
    for (int i = 0; i < 6; i++)
      field[i] = strtod(at, &at);
    if (at == line) continue;
    const int partons = (int)field[2];
    if (field[0] != last[0] || field[1] != last[1] || field[2] != last[2])
      table = tree_cross_sections("--energy %.17g --y-ini %.17g --min-partons %d --max-partons %d "
                                  "--fixed-alpha-s 0.118 --rel-error %g",
                                  field[0], field[1], partons, partons,
                                  partons < 4 ? 1e-3 : (partons < 6 ? 5e-3 : 2.5e-2));
    for (int i = 0; i < 3; i++)
      last[i] = field[i];
    const ktm_cross_section ours = row_of(&table, partons, (int)field[3]);
    expect_compatible(ours, (ktm_cross_section){field[4], field[5]}, line);
    chi_square += pow(pull(ours.pb, ours.error_pb, field[4], field[5]), 2);
    rows++;
  }
  fclose(file);
  cr_assert_eq(rows, 16);
  expect_sound_chi_square(chi_square, rows);
}

Test(cross_sections, errors_are_true_over_many_seeds) {
  enum { SEEDS = 40 };
  ktm_cross_sections results[SEEDS];
  for (int seed = 0; seed < SEEDS; seed++)
    results[seed] = tree_cross_sections("--max-partons 4 --rel-error 0.02 --seed %d", seed);
  /* The first row, two partons, has no variance. */
  for (int row = 1; row < results[0].count; row++) {
    double mean = 0, chi_square = 0;
    for (int seed = 0; seed < SEEDS; seed++)
      mean += results[seed].rows[row].cross_section.pb / SEEDS;
    for (int seed = 0; seed < SEEDS; seed++) {
      const ktm_cross_section value = results[seed].rows[row].cross_section;
      chi_square += pow((value.pb - mean) / value.error_pb, 2);
    }
    expect_sound_chi_square(chi_square, SEEDS - 1);
  }
}

static double smallest_y(const ktm_momentum *p, int partons, double energy) {
  double smallest = 1;
  for (int i = 0; i < partons; i++)
    for (int j = 0; j < i; j++) {
      const double cosine =
          (p[i].px * p[j].px + p[i].py * p[j].py + p[i].pz * p[j].pz) / (p[i].e * p[j].e);
      smallest = fmin(smallest, 2 * pow(fmin(p[i].e, p[j].e) / energy, 2) * (1 - cosine));
    }
  return smallest;
}

/* Moments that feel the orientation, the flavours and the sharing of energy. */
enum { MOMENTS = 4 };
static void moments_of(const ktm_momentum *p, const int32_t *id, int partons, double *moments) {
  moments[0] = 1;
  moments[1] = moments[2] = moments[3] = 0;
  for (int i = 0; i < partons; i++) {
    moments[1] += id[i] == 21 ? 0 : (id[i] > 0 ? p[i].pz : -p[i].pz) / 240;
    moments[2] += pow(p[i].pz / p[i].e, 2) * (id[i] == 21 ? p[i].e / 240 : 0);
    moments[3] += id[i] == 2 || id[i] == 4 ? pow(p[i].e / 240, 2) : 0;
  }
}

typedef struct {
  double count, sum[MOMENTS], sum2[MOMENTS];
} moment_sums;

static void add_moments(moment_sums *sums, double weight, const ktm_momentum *p, const int32_t *id,
                        int partons) {
  double moments[MOMENTS];
  moments_of(p, id, partons, moments);
  for (int m = 0; m < MOMENTS; m++) {
    sums->sum[m] += weight * moments[m];
    sums->sum2[m] += pow(weight * moments[m], 2);
  }
}

static ktm_cross_section mean_moment(const moment_sums *sums, int m) {
  const double mean = sums->sum[m] / sums->count;
  return (ktm_cross_section){mean, sqrt((sums->sum2[m] / sums->count - mean * mean) / sums->count)};
}

/* Five partons at 240 GeV on flat phase space, with flavours drawn at random. */
static moment_sums flat_moments(double y_ini) {
  ktm_settings *settings = given_settings(KTM_COMMAND_ME, "--fixed-alpha-s 0.118");
  ktm_amplitudes *amplitudes;
  cr_assert_eq(ktm_amplitudes_alloc(settings, &amplitudes, NULL), KTM_OK);
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  moment_sums sums = {.count = 150000};
  for (int i = 0; i < (int)sums.count; i++) {
    ktm_momentum p[5];
    flat_point(rng, 5, 240, p);
    if (smallest_y(p, 5, 240) <= y_ini) continue;
    const int first = 1 + (int)gsl_rng_uniform_int(rng, 5),
              second = (int)gsl_rng_uniform_int(rng, 10);
    const int32_t id[5] = {first, -first, 21, second < 5 ? second + 1 : 21,
                           second < 5 ? -second - 1 : 21};
    /* One over the chance of these flavours; two unequal pairs are drawn in both orders. */
    const double choices = second >= 5 ? 10 : (second + 1 == first ? 50 : 25);
    double squared;
    cr_assert_eq(ktm_amplitudes_evaluate(amplitudes, 5, 1, id, p, &squared, NULL), KTM_OK);
    add_moments(&sums, choices * squared * flat_volume_pb(5, 240), p, id, 5);
  }
  gsl_rng_free(rng);
  ktm_amplitudes_free(amplitudes);
  ktm_settings_free(settings);
  return sums;
}

Test(cross_sections, tuned_events_agree_with_a_flat_sampler) {
  const moment_sums flat = flat_moments(0.012);
  const ktm_cross_sections tuned =
      tree_cross_sections("--energy 240 --y-ini 0.012 --min-partons 5 --max-partons 5 "
                          "--fixed-alpha-s 0.118 --rel-error 0.005");
  const ktm_cross_section one = row_of(&tuned, 5, 1), two = row_of(&tuned, 5, 2);
  const ktm_cross_section total = {one.pb + two.pb, hypot(one.error_pb, two.error_pb)};
  expect_compatible(total, mean_moment(&flat, 0), "cross section");

  /* Dividing out the couplings at the nodes leaves tree-level events. */
  ktm_generator *generator =
      open_generator("--energy 240 --y-ini 0.012 --min-partons 5 --max-partons 5 "
                     "--no-shower --weighted --scheme ckkw-no-sudakov --normalisation-error 0.01");
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "");
  const ktm_coupling coupling = ktm_coupling_of(&settings->process);
  moment_sums events = {.count = 20000};
  for (int i = 0; i < (int)events.count; i++) {
    const ktm_event *event = next_event(generator);
    ktm_momentum p[5];
    int32_t id[5];
    double weight = event->weights[0];
    for (int k = 0; k < 5; k++) {
      p[k] = event->particles[k].momentum;
      id[k] = event->particles[k].id;
      weight *= k < 3 ? 0.118 / ktm_alpha_s(&coupling, event->nodes[k].scale) : 1;
    }
    add_moments(&events, weight, p, id, 5);
  }
  const ktm_cross_section norm = ktm_generator_info(generator)->normalisation;
  for (int m = 0; m < MOMENTS; m++) {
    ktm_cross_section ours = mean_moment(&events, m);
    ours.error_pb = hypot(ours.error_pb, ours.pb * norm.error_pb / norm.pb);
    expect_compatible(ours, mean_moment(&flat, m), "moment");
  }
  ktm_settings_free(settings);
  ktm_generator_free(generator);
}

Test(cross_sections, no_phase_space_gives_zero) {
  const ktm_cross_sections table = tree_cross_sections("--y-ini 0.3 --rel-error 0.02");
  cr_assert_eq(table.count, 9);
  for (int i = 0; i < table.count; i++)
    cr_expect_eq(table.rows[i].cross_section.pb > 0, table.rows[i].partons <= 3);
  expect_failure("ktmerge run --y-ini 0.3 --min-partons 4 -o none", 2, "no events to make");
}

Test(cross_sections, the_command_gives_the_same_json_on_any_threads) {
  const char *command = "ktmerge xsec --max-partons 4 --y-ini 0.01 --json --threads %d";
  const double three_partons = json_number(run_shell_ok(command, 1).out, "pb", 1);
  const command_result threaded = run_shell_ok(command, 3);
  cr_expect_eq(json_number(threaded.out, "pb", 1), three_partons);
  cr_expect_leq(json_number(threaded.out, "error_pb", 1), 0.01 * three_partons);
  cr_expect_eq(json_number(threaded.out, "quark_pairs", 3), 2);
}
