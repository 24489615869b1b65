/* Weights for other couplings, carried through the shower. */
#include "tests/shower/rig.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <stdio.h>

typedef struct {
  double sum, squares;
} moments;

/* The weight, and the weight times the number of partons. */
static void measure(const char *flags, int weight, moments found[2]) {
  enum { GROUPS = 300 };
  shower_rig *rig = rig_open(flags);
  ktm_hard_event event = three_parton_event(rig, KTM_BOTTOM, 0.7, 0.9);
  int weights = ktm_weighting_count(rig->weighting);
  for (int group = 0; group < GROUPS; group++) {
    rig_shower_copies(rig, &event);
    for (int i = 0; i < KTM_SHOWER_GROUP; i++) {
      double w = rig->ratios[i * weights + weight] / (GROUPS * KTM_SHOWER_GROUP);
      if (!(w > 0)) cr_assert_fail("%s: a weight of %g", flags, w);
      const double values[2] = {w, w * (rig->out[i].parton_count - 7)};
      for (int k = 0; k < 2; k++) {
        found[k].sum += values[k];
        found[k].squares += square(values[k]);
      }
    }
  }
  for (int k = 0; k < 2; k++)
    found[k].squares -= square(found[k].sum) / (GROUPS * KTM_SHOWER_GROUP);
  rig_close(rig);
}

Test(shower_variation, reproduces_a_shower_with_that_coupling) {
  const char *const variations[] = {"mur=0.5", "mur=2", "alpha-s=0.125"};
  moments nominal[2] = {{0}};
  measure("--scheme matched", 0, nominal);
  for (int i = 0; i < 3; i++) {
    char flags[100];
    moments reweighted[2] = {{0}}, direct[2] = {{0}};
    measure("--scheme matched --weights mur=0.5,mur=2,alpha-s=0.125", i + 1, reweighted);
    (void)snprintf(flags, sizeof flags, "--scheme matched:%s --seed 2", variations[i]);
    measure(flags, 0, direct);
    for (int k = 0; k < 2; k++)
      cr_expect_lt(fabs(pull(reweighted[k].sum, sqrt(reweighted[k].squares), direct[k].sum,
                             sqrt(fabs(direct[k].squares)))),
                   4, "%s: %g, not %g", variations[i], reweighted[k].sum, direct[k].sum);
    cr_expect_gt(fabs(pull(nominal[1].sum, sqrt(nominal[1].squares), direct[1].sum,
                           sqrt(direct[1].squares))),
                 10, "%s changes too little to test", variations[i]);
  }
}
