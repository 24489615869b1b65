/* The merging scale moves g -> b bbar between the shower and the amplitudes, but not its rate. */
#include "tests/support/watched_run.h"

#include <criterion/criterion.h>
#include <math.h>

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

Test(four_bottoms, keep_their_rate_when_the_merging_scale_moves) {
  const double energies[] = {91.1876, 240};
  for (int i = 0; i < 2; i++) {
    const ktm_cross_section low = four_bottoms(energies[i], 3, "none");
    expect_within_a_tenth(low, four_bottoms(energies[i], 9, "none"), "Q1 = 3 and 9 GeV");
    expect_within_a_tenth(low, four_bottoms(energies[i], 3, "b"), "massless and massive");
  }
}
