/* The merging scale is a technical one: it decides neither which events exist nor their rates. */
#include "tests/numbers/watched_run.h"
#include "tests/support/born.h"
#include "tests/support/sample.h"

#include <criterion/criterion.h>
#include <math.h>

/* With two partons and the shower above Q1, every collision counts once. */
#define BORN_LEVEL "--max-partons 2 --events 1 --no-shower "

Test(merging_scale, radiation_keeps_the_return_to_the_z_by_default) {
  const double energies[] = {1000, 3000};
  for (int i = 0; i < 2; i++) {
    const double direct = born_with_radiation((born_process){0}, energies[i], 50);
    cr_assert_gt(direct, 2 * born_with_radiation((born_process){0}, energies[i], 100));
    expect_compatible(watch_run((observable){0}, BORN_LEVEL "--isr --energy %g", energies[i])
                          .result.normalisation,
                      (ktm_cross_section){direct, 1e-5 * direct}, "the default min-energy");
  }
}

static double is_lighter(const ktm_event *event, const void *limit) {
  ktm_momentum sum = {0};
  for (const ktm_particle *p = event->hard; p < event->hard + event->hard_count; p++)
    sum = (ktm_momentum){sum.e + p->momentum.e, sum.px + p->momentum.px, sum.py + p->momentum.py,
                         sum.pz + p->momentum.pz};
  const double mass2 = sum.e * sum.e - sum.px * sum.px - sum.py * sum.py - sum.pz * sum.pz;
  return mass2 < pow(*(const double *)limit, 2);
}

Test(merging_scale, systems_below_it_are_two_parton_events) {
  const double limit = 100, light = born_with_radiation((born_process){0}, 500, 50) -
                                    born_with_radiation((born_process){0}, 500, limit);
  const char *const schemes[] = {"matched", "ckkw", "ckkw-highest", "matched --precision mixed",
                                 "matched --massive-quarks b,c --merging-scale 400"};
  for (size_t i = 0; i < sizeof schemes / sizeof *schemes; i++) {
    const watched_run run =
        watch_run((observable){is_lighter, &limit},
                  "--isr --energy 500 %s --max-partons 4 --events 10k --normalisation-error 3e-3 "
                  "--scheme %s",
                  i < 4 ? "--merging-scale 100" : "", schemes[i]);
    expect_compatible(run.integral, (ktm_cross_section){light, 0}, schemes[i]);
  }
}

static double has_four_bottoms(const ktm_event *event, const void *context) {
  (void)context;
  int quarks = 0;
  for (int i = 0; i < event->particle_count; i++)
    quarks += event->particles[i].id == 5;
  return quarks >= 2;
}

static ktm_cross_section four_bottoms(double energy, double merging_scale, const char *massive) {
  return watch_run((observable){has_four_bottoms, NULL},
                   "--flavours b --energy %g --merging-scale %g --massive-quarks %s "
                   "--max-partons 5 --enhance 4=4,5=4 --events 200k --normalisation-error 5e-3",
                   energy, merging_scale, massive)
      .integral;
}

static void expect_within_a_tenth(ktm_cross_section a, ktm_cross_section b, const char *what) {
  const double error = hypot(a.error_pb / a.pb, b.error_pb / b.pb);
  cr_assert_lt(error, 0.08, "%s is measured too roughly", what);
  cr_expect_lt(fabs(log(a.pb / b.pb)), log(1.1) + 3 * error, "%s: %g +- %g against %g +- %g", what,
               a.pb, a.error_pb, b.pb, b.error_pb);
}

Test(merging_scale, leaves_the_rate_of_four_b_quarks) {
  const double energies[] = {91.1876, 240};
  for (int i = 0; i < 2; i++) {
    const ktm_cross_section low = four_bottoms(energies[i], 3, "none");
    expect_within_a_tenth(low, four_bottoms(energies[i], 9, "none"), "Q1 = 3 and 9 GeV");
    expect_within_a_tenth(low, four_bottoms(energies[i], 3, "b"), "massless and massive");
  }
}
