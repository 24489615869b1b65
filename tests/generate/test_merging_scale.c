/* The merging scale is a technical one: it decides neither which events exist nor their rates. */
#include "tests/support/born.h"
#include "tests/support/sample.h"
#include "tests/support/watched_run.h"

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
