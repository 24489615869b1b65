/* The sampler's Jacobians where they are dearest to check, and its errors, to a few per cent. */
#include "tests/support/flat_phase_space.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include "kernels/math/vectors.h"
#include "ktmerge/amplitudes.h"

#include <criterion/criterion.h>

static ktm_vec3 direction_of(const ktm_momentum *p) {
  return unit3(vec3(p->px, p->py, p->pz));
}

static bool is_resolved(const ktm_momentum *p, int partons, double least_kt2) {
  for (int i = 0; i < partons; i++)
    for (int j = 0; j < i; j++)
      if (square(fmin(p[i].e, p[j].e)) * norm2(sub3(direction_of(p + i), direction_of(p + j))) <=
          least_kt2)
        return false;
  return true;
}

/* Slows the first two partons in their own rest frame, until they have the mass. Returns their
 * velocity there, by which the phase space shrinks; 0 below the threshold. */
static double make_pair_massive(ktm_momentum *p, double mass) {
  const ktm_momentum a = p[0], b = p[1];
  const double pair2 = 2 * (a.e * b.e - a.px * b.px - a.py * b.py - a.pz * b.pz);
  const double velocity = sqrt(fmax(1 - 4 * mass * mass / pair2, 0));
  for (int i = 0; i < 2; i++) {
    const double u = (1 + (i ? -velocity : velocity)) / 2, v = 1 - u;
    p[i] = (ktm_momentum){u * a.e + v * b.e, u * a.px + v * b.px, u * a.py + v * b.py,
                          u * a.pz + v * b.pz};
  }
  return velocity;
}

/* b bbar and gluons, on flat phase space. */
static ktm_cross_section flat_massive_cross_section(int partons, double energy, double y_ini) {
  enum { GROUP = 256, POINTS = 1200 * GROUP, MOST_PARTONS = 4 };
  ktm_settings *settings = given_settings(KTM_COMMAND_ME, "--massive-quarks b");
  ktm_amplitudes *amplitudes;
  cr_assert_eq(ktm_amplitudes_alloc(settings, &amplitudes, NULL), KTM_OK);
  ktm_settings_free(settings);
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  int32_t ids[GROUP * MOST_PARTONS];
  for (int i = 0; i < GROUP * partons; i++)
    ids[i] = i % partons < 2 ? 5 - 10 * (i % partons) : KTM_GLUON;
  double sum = 0, sum2 = 0;
  for (int done = 0; done < POINTS; done += GROUP) {
    ktm_momentum momenta[GROUP * MOST_PARTONS];
    double velocity[GROUP], squared[GROUP];
    size_t count = 0;
    for (int i = 0; i < GROUP; i++) {
      ktm_momentum *p = momenta + count * partons;
      flat_point(rng, partons, energy, p);
      velocity[count] = make_pair_massive(p, 4.8);
      count += velocity[count] > 0 && is_resolved(p, partons, y_ini * energy * energy);
    }
    cr_assert_eq(ktm_amplitudes_evaluate(amplitudes, partons, count, ids, momenta, squared, NULL),
                 KTM_OK);
    for (size_t i = 0; i < count; i++) {
      sum += velocity[i] * squared[i] / POINTS;
      sum2 += square(velocity[i] * squared[i]) / POINTS;
    }
  }
  gsl_rng_free(rng);
  ktm_amplitudes_free(amplitudes);
  const double volume = flat_volume_pb(partons, energy);
  return (ktm_cross_section){volume * sum, volume * sqrt((sum2 - sum * sum) / POINTS)};
}

Test(phase_space, with_masses_agrees_with_a_flat_sampler) {
  for (int partons = 3; partons <= 4; partons++) {
    const ktm_cross_sections ours = tree_cross_sections(
        "--energy 30 --y-ini 0.03 --massive-quarks b --flavours b --min-partons %d "
        "--max-partons %d --fixed-alpha-s 0.118 --rel-error 3e-3",
        partons, partons);
    expect_compatible(ours.rows[0].cross_section, flat_massive_cross_section(partons, 30, 0.03),
                      "b bbar and gluons");
  }
}

/* The rows of tests/data/cross-sections.tsv, which says how they were made. */
Test(phase_space, of_six_partons_agrees_with_pyamplicol) {
  const ktm_cross_section expected[] = {
      {0.489901, 0.0012}, {0.13923, 0.00048}, {0.00378264, 1.4e-5}};
  const ktm_cross_sections ours = tree_cross_sections(
      "--y-ini 0.01 --min-partons 6 --max-partons 6 --fixed-alpha-s 0.118 --rel-error 0.012");
  cr_assert_eq(ours.count, 3);
  double sum_of_pulls = 0;
  for (int i = 0; i < ours.count; i++) {
    const ktm_cross_section found = ours.rows[i].cross_section;
    expect_compatible(found, expected[i], "six partons");
    sum_of_pulls += pull(found.pb, found.error_pb, expected[i].pb, expected[i].error_pb);
  }
  cr_expect_lt(fabs(sum_of_pulls), 4 * sqrt(ours.count), "the rows are off together");
}

/* One chi-square for all rows, which tells errors that are wrong by a quarter. */
Test(phase_space, errors_give_pulls_of_unit_width) {
  enum { SEEDS = 80, ROWS = 3 };
  ktm_cross_section found[ROWS][SEEDS];
  for (int seed = 0; seed < SEEDS; seed++) {
    const ktm_cross_sections table =
        tree_cross_sections("--min-partons 3 --max-partons 4 --rel-error 0.02 --seed %d", seed);
    for (int row = 0; row < ROWS; row++)
      found[row][seed] = table.rows[row].cross_section;
  }
  double chi_square = 0;
  for (int row = 0; row < ROWS; row++) {
    double mean = 0;
    for (int seed = 0; seed < SEEDS; seed++)
      mean += found[row][seed].pb / SEEDS;
    for (int seed = 0; seed < SEEDS; seed++)
      chi_square += square((found[row][seed].pb - mean) / found[row][seed].error_pb);
  }
  expect_sound_chi_square(chi_square, ROWS * (SEEDS - 1));
}
