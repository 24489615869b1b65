/* Event shapes and four-jet angles from their definitions in docs/analysis.md, on events with
 * masses and without any symmetry. test_shapes.c and test_jets.c vouch for the axes and the jets.
 */
#include "host/analysis/momentum.h"
#include "ktmerge/observables.h"
#include "sample.h"

#include <criterion/criterion.h>

enum { PARTICLES = 12, EVENTS = 300 };

typedef struct {
  ktm_momentum momenta[PARTICLES];
  ktm_observables o;
} toy_event;

static toy_event observed_event(gsl_rng *rng) {
  toy_event event;
  toy_momenta(rng, PARTICLES, event.momenta);
  cr_assert_eq(ktm_observe(event.momenta, PARTICLES, &event.o, NULL), KTM_OK);
  return event;
}

static double length(ktm_vec3 p) {
  return sqrt(norm2(p));
}

static void expect_pairs(const double (*pairs)[2], size_t count) {
  for (size_t i = 0; i < count; i++)
    cr_assert_float_eq(pairs[i][0], pairs[i][1], 1e-9, "observable %zu: %g, not %g", i, pairs[i][0],
                       pairs[i][1]);
}

static void expect_shapes_about_the_axes(const toy_event *event) {
  const ktm_observables *o = &event->o;
  const ktm_vec3 axis = vec3(o->thrust_axis[0], o->thrust_axis[1], o->thrust_axis[2]);
  const ktm_vec3 normal = cross3(axis, vec3(o->major_axis[0], o->major_axis[1], o->major_axis[2]));
  double energy = 0, momentum = 0, out_of_plane = 0, mass2[2] = {0, 0}, across[2] = {0, 0};
  for (const ktm_momentum *a = event->momenta; a < event->momenta + PARTICLES; a++) {
    const ktm_vec3 p = ktm_spatial(*a);
    const int side = dot3(p, axis) < 0;
    energy += a->e;
    momentum += length(p);
    out_of_plane += fabs(dot3(p, normal));
    across[side] += length(sub3(p, scale3(dot3(p, axis), axis)));
    for (const ktm_momentum *b = event->momenta; b < event->momenta + PARTICLES; b++)
      if ((dot3(ktm_spatial(*b), axis) < 0) == side)
        mass2[side] += a->e * b->e - dot3(p, ktm_spatial(*b));
  }
  const double pairs[][2] = {
      {o->minor, out_of_plane / momentum},
      {o->oblateness, o->major - out_of_plane / momentum},
      {o->heavy_jet_mass, fmax(mass2[0], mass2[1]) / square(energy)},
      {o->light_jet_mass, fmin(mass2[0], mass2[1]) / square(energy)},
      {o->jet_mass_difference, fabs(mass2[0] - mass2[1]) / square(energy)},
      {o->wide_broadening, fmax(across[0], across[1]) / (2 * momentum)},
      {o->narrow_broadening, fmin(across[0], across[1]) / (2 * momentum)},
      {o->total_broadening, (across[0] + across[1]) / (2 * momentum)},
      {o->broadening_difference, fabs(across[0] - across[1]) / (2 * momentum)}};
  expect_pairs(pairs, sizeof pairs / sizeof *pairs);
}

/* As sums over pairs and triples, with no tensor. */
static void expect_c_and_d_parameters(const toy_event *event) {
  double momentum = 0, c = 0, d = 0;
  for (int i = 0; i < PARTICLES; i++) {
    const ktm_vec3 p = ktm_spatial(event->momenta[i]);
    momentum += length(p);
    for (int j = 0; j < i; j++) {
      const ktm_vec3 q = ktm_spatial(event->momenta[j]);
      c += norm2(cross3(p, q)) / (length(p) * length(q));
      for (int k = 0; k < j; k++) {
        const ktm_vec3 r = ktm_spatial(event->momenta[k]);
        d += square(dot3(cross3(p, q), r)) / (length(p) * length(q) * length(r));
      }
    }
  }
  const double pairs[][2] = {{event->o.c_parameter, 3 * c / square(momentum)},
                             {event->o.d_parameter, 27 * d / pow(momentum, 3)}};
  expect_pairs(pairs, 2);
}

Test(definitions, of_event_shapes) {
  gsl_rng *rng = seeded_rng(6);
  for (int i = 0; i < EVENTS; i++) {
    const toy_event event = observed_event(rng);
    expect_shapes_about_the_axes(&event);
    expect_c_and_d_parameters(&event);
  }
  gsl_rng_free(rng);
}

static double angle_between(ktm_vec3 a, ktm_vec3 b) {
  return atan2(length(cross3(a, b)), dot3(a, b));
}

/* OPAL, Eur. Phys. J. C20 (2001) 601, with the jets by falling energy. */
static void expect_four_jet_angles(const ktm_momentum *jets, const ktm_observables *o) {
  const ktm_vec3 p1 = ktm_spatial(jets[0]), p2 = ktm_spatial(jets[1]);
  const ktm_vec3 p3 = ktm_spatial(jets[2]), p4 = ktm_spatial(jets[3]);
  const double ksw =
      angle_between(cross3(p1, p4), cross3(p2, p3)) + angle_between(cross3(p1, p3), cross3(p2, p4));
  const double pairs[][2] = {
      {o->bengtsson_zerwas, fabs(cos(angle_between(cross3(p1, p2), cross3(p3, p4))))},
      {o->korner_schierholz_willrodt, cos(ksw / 2)},
      {o->nachtmann_reiter, fabs(cos(angle_between(sub3(p1, p2), sub3(p3, p4))))},
      {o->alpha34, cos(angle_between(p3, p4))}};
  expect_pairs(pairs, 4);
}

Test(definitions, of_four_jet_angles_and_of_the_events_that_have_them) {
  gsl_rng *rng = seeded_rng(7);
  int selected = 0;
  for (int i = 0; i < 5 * EVENTS; i++) {
    const toy_event event = observed_event(rng);
    ktm_momentum jets[PARTICLES];
    size_t count;
    cr_assert_eq(ktm_find_jets(event.momenta, PARTICLES, KTM_DURHAM, 0.008, jets, &count, NULL),
                 KTM_OK);
    const bool has_angles = count == 4 && jets[3].e > 3;
    cr_assert_eq(!isnan(event.o.alpha34), has_angles, "event %d", i);
    if (has_angles) expect_four_jet_angles(jets, &event.o);
    selected += has_angles;
  }
  cr_expect_gt(selected, 100);
  gsl_rng_free(rng);
}
