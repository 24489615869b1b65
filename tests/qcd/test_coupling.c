#include "tests/support/literal_nll.h"

#include <criterion/criterion.h>
#include <math.h>

typedef struct {
  int loops, flavours;
} running;

/* d ln q / d alpha_s, with the coefficients of the Particle Data Group's review of QCD. */
static double log_scale_by_coupling(double alpha_s, void *context) {
  const running *r = context;
  double a = alpha_s / (4 * M_PI), beta0 = 11 - 2.0 * r->flavours / 3;
  double beta1 = r->loops == 2 ? 102 - 38.0 * r->flavours / 3 : 0;
  return -1 / (2 * alpha_s * a * (beta0 + beta1 * a));
}

Test(coupling, solves_the_renormalisation_group_equation) {
  const double ends[] = {0.5, 1.5, 4.8, 1e4};
  for (int loops = 1; loops <= 2; loops++) {
    ktm_process_settings process = literal_model_of(91.1876, 0.01).process;
    process.alpha_s_loops = loops;
    ktm_coupling coupling = ktm_coupling_of(&process);
    cr_expect_float_eq(ktm_alpha_s(&coupling, 91.1876), 0.118, 1e-15);
    for (int i = 0; i < 3; i++) {
      double span = integral(log_scale_by_coupling, &(running){loops, 3 + i},
                             ktm_alpha_s(&coupling, ends[i]), ktm_alpha_s(&coupling, ends[i + 1]));
      cr_expect_float_eq(span, log(ends[i + 1] / ends[i]), 1e-10);
    }
  }
}

Test(coupling, is_infinite_from_the_pole_down_and_survives_massless_charm) {
  ktm_process_settings process = literal_model_of(91.1876, 0.01).process;
  process.charm_mass = 0;
  ktm_coupling coupling = ktm_coupling_of(&process);
  double pole = ktm_landau_pole(&coupling);
  cr_expect(isinf(ktm_alpha_s(&coupling, 0.999 * pole)));
  cr_expect(ktm_alpha_s(&coupling, 1.001 * pole) > 10 &&
            ktm_alpha_s(&coupling, 1.001 * pole) < 100);
  cr_expect_eq(ktm_active_flavours(&coupling, 1), 4);
}
