/* Radiation from the beams, their spread and polarisation, and quark masses in the phase space. */
#include "tests/support/born.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"

#include "kernels/math/constant.h"
#include "ktmerge/amplitudes.h"

#include <criterion/criterion.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_rng.h>

Test(beams, radiation_matches_a_direct_convolution) {
  const double energies[] = {91.1876, 240};
  for (int i = 0; i < 2; i++) {
    const double direct = born_with_radiation((born_process){0}, energies[i], 30);
    const ktm_cross_sections ours = tree_cross_sections(
        "--energy %g --isr --min-energy 30 --max-partons 2 --rel-error 3e-4", energies[i]);
    expect_compatible(ours.rows[0].cross_section, (ktm_cross_section){direct, 1e-5 * direct},
                      "convolution");
  }
}

Test(beams, photons_and_partons_add_up_to_the_beams) {
  ktm_generator *generator = open_generator(
      "--energy 240 --isr --beam-spread 0.002 --max-partons 4 --normalisation-error 0.1");
  int returns = 0, forward = 0;
  for (int i = 0; i < 4000; i++) {
    const ktm_event *event = next_event(generator);
    ktm_momentum sum = {0}, hadronic = {0};
    for (const ktm_particle *p = event->particles; p < event->particles + event->particle_count;
         p++) {
      sum = (ktm_momentum){sum.e + p->momentum.e, sum.px + p->momentum.px, sum.py + p->momentum.py,
                           sum.pz + p->momentum.pz};
      if (p->id != KTM_PHOTON) hadronic = sum;
    }
    cr_assert_lt(fabs(sum.e - event->beam_energy[0] - event->beam_energy[1]) + fabs(sum.px) +
                     fabs(sum.py) + fabs(sum.pz - event->beam_energy[0] + event->beam_energy[1]),
                 1e-8);
    const double mass = sqrt(pow(hadronic.e, 2) - pow(hadronic.pz, 2));
    cr_assert_gt(mass, 24 - 1e-6);
    returns += fabs(mass - 91.19) < 10;
    forward += fabs(mass - 91.19) < 10 && hadronic.pz > 0;
  }
  cr_expect_gt(returns, 2000, "radiative return is most of the rate");
  cr_expect_lt(fabs(forward - returns / 2.0), 4 * sqrt(returns) / 2, "both beams radiate alike");
  ktm_generator_free(generator);
}

Test(beams, spread_smears_the_z_peak) {
  const ktm_cross_sections ours =
      tree_cross_sections("--beam-spread 0.01 --max-partons 2 --rel-error 5e-4");
  /* The sum of the beam energies stands for the mass, which is off by spread^2 / 4. */
  const double direct = born_with_spread((born_process){0}, 91.1876, 0.01);
  expect_compatible(ours.rows[0].cross_section, (ktm_cross_section){direct, 2.5e-5 * direct},
                    "smeared peak");
}

static double quark_hemisphere(const ktm_event *event) {
  return (event->hard[0].momentum.pz > 0) == (event->hard[0].id > 0) ? 1 : -1;
}

Test(beams, polarisation_gives_the_closed_asymmetries) {
  for (int sign = -1; sign <= 1; sign += 2) {
    const double polarisation = 0.8 * sign,
                 total = born((born_process){.flavour = 5, .polarisation = polarisation}, 250);
    const char *flags = "--energy 250 --flavours b --max-partons 2 --polarisation";
    /* Both beams: the effective polarisation, and more collisions of opposite helicities. */
    const double both =
        1.24 * born((born_process){.flavour = 5, .polarisation = 1.1 * sign / 1.24}, 250);
    const ktm_cross_sections table =
        tree_cross_sections("%s %g,%g", flags, polarisation, -0.3 * sign);
    cr_expect_float_eq(table.rows[0].cross_section.pb, both, 1e-9 * both);
    ktm_generator *generator =
        open_generator("%s %g,0 --no-shower --scheme ckkw-no-sudakov", flags, polarisation);
    cr_expect_float_eq(ktm_generator_info(generator)->normalisation.pb, total, 1e-6 * total);
    expect_compatible(
        integrate_events(generator, 100000, quark_hemisphere),
        (ktm_cross_section){
            born_asymmetry((born_process){.flavour = 5, .polarisation = polarisation}, 250), 0},
        "forward less backward");
  }
}

/* b bbar g on a grid of the Dalitz plot, averaged over the three axes as beam directions. That is
 * exact, because |M|^2 is quadratic in the beam direction and its linear part is left out by
 * adding the mirror image. */
static double massive_dalitz_point(ktm_amplitudes *amplitudes, double energy, double x1, double x2,
                                   double y_ini) {
  const double mass = 4.8, e[3] = {x1 * energy / 2, x2 * energy / 2, (2 - x1 - x2) * energy / 2};
  const double p[3] = {sqrt(e[0] * e[0] - mass * mass), sqrt(e[1] * e[1] - mass * mass), e[2]};
  const double cosine = (p[2] * p[2] - p[0] * p[0] - p[1] * p[1]) / (2 * p[0] * p[1]);
  if (!(fabs(cosine) < 1) || e[2] <= 0) return 0;
  const double across = p[1] * sqrt(1 - cosine * cosine);
  const double v[3][3] = {
      {p[0], 0, 0}, {p[1] * cosine, across, 0}, {-p[0] - p[1] * cosine, -across, 0}};
  for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3;
    const double angle2 = 2 * (1 - (v[i][0] * v[j][0] + v[i][1] * v[j][1]) / (p[i] * p[j]));
    if (pow(fmin(e[i], e[j]) / energy, 2) * angle2 <= y_ini) return 0;
  }
  ktm_momentum momenta[18];
  int32_t ids[18];
  double squared[6], sum = 0;
  for (int k = 0; k < 18; k++) {
    const int i = k % 3, turn = k / 3 % 3, sign = k < 9 ? 1 : -1;
    momenta[k] = (ktm_momentum){e[i], sign * v[i][turn], sign * v[i][(turn + 1) % 3],
                                sign * v[i][(turn + 2) % 3]};
    ids[k] = i == 2 ? 21 : 5 - 10 * i;
  }
  cr_assert_eq(ktm_amplitudes_evaluate(amplitudes, 3, 6, ids, momenta, squared, NULL), KTM_OK);
  for (int k = 0; k < 6; k++)
    sum += squared[k] / 6;
  return sum;
}

Test(beams, massive_phase_space_matches_the_dalitz_plot) {
  enum { POINTS = 60000 };
  const double energy = 30, low = 2 * 4.8 / energy;
  ktm_settings *settings = given_settings(KTM_COMMAND_ME, "--massive-quarks b");
  ktm_amplitudes *amplitudes;
  cr_assert_eq(ktm_amplitudes_alloc(settings, &amplitudes, NULL), KTM_OK);
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  double sum = 0, sum2 = 0;
  for (int i = 0; i < POINTS; i++) {
    const double x1 = low + (1 - low) * gsl_rng_uniform_pos(rng),
                 x2 = low + (1 - low) * gsl_rng_uniform_pos(rng);
    /* dPhi = s / (128 pi^3) dx1 dx2, and the flux is 1 / (2 s). */
    const double value = 3.89379e8 * pow(1 - low, 2) / (256 * pow(M_PI, 3)) *
                         massive_dalitz_point(amplitudes, energy, x1, x2, 0.03);
    sum += value / POINTS;
    sum2 += value * value / POINTS;
  }
  const ktm_cross_sections ours = tree_cross_sections(
      "--energy 30 --y-ini 0.03 --massive-quarks b --flavours b --min-partons 3 --max-partons 3 "
      "--fixed-alpha-s 0.118 --rel-error 2e-3");
  expect_compatible(ours.rows[0].cross_section,
                    (ktm_cross_section){sum, sqrt((sum2 - sum * sum) / POINTS)}, "b bbar g");
  gsl_rng_free(rng);
  ktm_amplitudes_free(amplitudes);
  ktm_settings_free(settings);
}
