/* How often the shower does not branch, against integrals of the splitting functions. */
#include "host/shower/parameters.h"
#include "kernels/weights/branching.h"
#include "tests/shower/integrals.h"
#include "tests/shower/rig.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <stdio.h>

/* Of each of the two partons. */
static double no_branching_pull(const char *flags, double scale_factor, int id) {
  enum { GROUPS = 600 };
  shower_rig *rig = rig_open(flags);
  ktm_hard_event event = two_parton_event(rig, id);
  double trials = GROUPS * KTM_SHOWER_GROUP, quiet = 0;
  for (int group = 0; group < GROUPS; group++) {
    rig_shower_copies(rig, &event);
    for (int i = 0; i < KTM_SHOWER_GROUP; i++)
      quiet += rig->out[i].parton_count == 2;
  }
  const ktm_sampling_settings *sampling = &rig->settings->sampling;
  const region r = {.flavour = id == KTM_GLUON ? 0 : id,
                    .energy = event.energy / 2,
                    .widest = 4,
                    .most_kt = sampling->max_partons == 2 ? 0 : sampling->merging_scale};
  branching_model model;
  set_branching_model(rig->settings, scale_factor, &model);
  double expected = exp(-2 * mean_branchings(&model, &r));
  rig_close(rig);
  double found = pull(quiet / trials, sqrt(expected * (1 - expected) / trials), expected, 0);
  cr_expect_lt(fabs(found), 4, "%s, id %d: %g, not %g", flags, id, quiet / trials, expected);
  return found;
}

Test(shower_probability, of_no_branching_is_the_integral_with_and_without_the_veto) {
  const char *const settings[] = {"--max-partons 2 --shower-cutoff 4", "--merging-scale 2",
                                  "--max-partons 2 --energy 20 --y-ini 0.1",
                                  "--energy 1000 --merging-scale 25 --shower-cutoff 15",
                                  "--max-partons 2 --shower-cutoff 4 --scheme matched:mur=2"};
  const int ids[] = {1, KTM_CHARM, KTM_BOTTOM, KTM_GLUON};
  double chi_square = 0;
  for (int i = 0; i < 20; i++) {
    char flags[100];
    (void)snprintf(flags, sizeof flags, "--scheme matched --seed %d %s", i + 1, settings[i / 4]);
    chi_square += square(no_branching_pull(flags, i < 16 ? 1 : 2, ids[i % 4]));
  }
  expect_sound_chi_square(chi_square, 20);
}

Test(shower_probability, never_exceeds_its_overestimate) {
  const ktm_constant massless[KTM_FLAVOURS + 1] = {{0}};
  double largest[2] = {0, 0};
  for (int i = 1; i <= 400; i++)
    for (int j = 1; j <= 400; j++) {
      double x = i / 800.0, angle2 = j / 100.0 - 1e-9, sum[2] = {0, 0};
      for (int channel = 0; channel < KTM_SPLITTING_CHANNELS; channel++) {
        sum[0] += quark_splitting(0, 1, x, angle2).density[channel];
        sum[1] += gluon_splitting(massless, 1, x, angle2).density[channel];
      }
      largest[0] = fmax(largest[0], sum[0] / quark_density_bound(angle2));
      largest[1] = fmax(largest[1], sum[1] / KTM_GLUON_DENSITY_BOUND);
    }
  for (int i = 0; i < 2; i++)
    cr_expect(largest[i] > 0.99 && largest[i] <= 1, "%g", largest[i]);

  const char *const couplings[] = {"--alpha-s 0.118", "--alpha-s 0.14 --shower-cutoff 0.4",
                                   "--scheme ckkw-cmw:mur=0.5 --energy 10000"};
  for (int i = 0; i < 3; i++) {
    shower_rig *rig = rig_open(couplings[i]);
    const ktm_shower *shower = rig->shower;
    for (int j = 0; j < 1000; j++) {
      double log_kt = j * log(rig->settings->process.energy / shower->cutoff) / 1000;
      double alpha_s = coupling_at(&shower->coupling, shower->cutoff * exp(log_kt));
      cr_assert_leq(alpha_s * (shower->intercept + shower->slope * log_kt), 1, "%s", couplings[i]);
    }
    rig_close(rig);
  }
}
