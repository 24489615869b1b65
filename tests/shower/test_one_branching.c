/* Two partons that end as three. The final momenta are compared with the splitting functions, times
 * the probability that nothing else happens. So this sees the kinematics, and the energies and the
 * angles with which the daughters go on. */
#include "tests/shower/integrals.h"
#include "tests/shower/rig.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { Z_BINS = 5, ANGLE_BINS = 5, AZIMUTH_BINS = 8, EVENTS = 6000 * KTM_SHOWER_GROUP };
static const double z_edges[Z_BINS + 1] = {0, 0.5, 0.65, 0.8, 0.9, 1};
static const double angle2_edges[ANGLE_BINS + 1] = {0, 0.1, 0.4, 1, 2, 4};

typedef struct {
  double events[KTM_FLAVOURS + 1][Z_BINS][ANGLE_BINS]; /* by the emitted flavour */
  double by_azimuth[AZIMUTH_BINS], by_colour_side[2];
} counts;

static int bin_of(const double *edges, int bins, double x) {
  int bin = 0;
  while (bin < bins - 1 && x >= edges[bin + 1])
    bin++;
  return bin;
}

static ktm_vec3 momentum_of(const ktm_particle *p) {
  return vec3(p->momentum.px, p->momentum.py, p->momentum.pz);
}

static void count_branching(const ktm_particle *partons, counts *found) {
  /* The other one stays on its axis. */
  const ktm_particle *emitter =
      &partons[hypot(partons[0].momentum.px, partons[0].momentum.py) == 0];
  const ktm_vec3 kept = momentum_of(emitter), emitted = momentum_of(&partons[2]);
  const double z = 1 / (1 + sqrt(norm2(emitted) / norm2(kept)));
  const double angle2 = norm2(sub3(unit3(kept), unit3(emitted)));
  const int flavour = partons[2].id == KTM_GLUON ? 0 : abs(partons[2].id);
  found->events[flavour][bin_of(z_edges, Z_BINS, z)][bin_of(angle2_edges, ANGLE_BINS, angle2)]++;
  const double turns = atan2(emitted.y, emitter == partons ? emitted.x : -emitted.x) / (2 * KTM_PI);
  found->by_azimuth[(int)(AZIMUTH_BINS * (turns + 1)) % AZIMUTH_BINS]++;
  found->by_colour_side[partons[2].anticolour == emitter->colour]++;
}

typedef struct {
  const branching_model *model;
  int emitted_flavour;
} channel;

static double any_branching(const region *r, const branching *b, const void *context) {
  (void)r, (void)b, (void)context;
  return 1;
}

static double nothing_else(const region *r, const branching *b, const void *context) {
  const channel *c = context;
  if (b->emitted_flavour != c->emitted_flavour) return 0;
  const int pair = b->emitted_flavour;
  const region lines[] = {
      {.flavour = r->flavour, .energy = r->energy, .narrowest = b->angle2, .widest = 4},
      {.flavour = pair ? pair : r->flavour, .energy = b->z * r->energy, .widest = b->angle2},
      {.flavour = pair,
       .energy = (1 - b->z) * r->energy,
       .widest = pair ? b->angle2 : first_gluon_angle2(1 - b->z, b->angle2)}};
  double exponent = 0;
  for (int i = 0; i < 3; i++)
    exponent += integrate_branchings(c->model, &lines[i], 24, 4, any_branching, NULL);
  return exp(-exponent);
}

static void expect_splitting_functions(const branching_model *model, region line,
                                       const counts *found) {
  const double either_alone = 2 * EVENTS * exp(-mean_branchings(model, &line));
  double chi_square = 0;
  int bins = 0;
  for (channel c = {model, 0}; c.emitted_flavour <= (line.flavour ? 0 : KTM_FLAVOURS);
       c.emitted_flavour++)
    for (int i = 0; i < Z_BINS * ANGLE_BINS; i++) {
      const int z = i / ANGLE_BINS, angle = i % ANGLE_BINS;
      line.least_z = z_edges[z];
      line.most_z = z_edges[z + 1];
      line.narrowest = angle2_edges[angle];
      line.widest = angle2_edges[angle + 1];
      const double expected =
          either_alone * integrate_branchings(model, &line, 12, 4, nothing_else, &c);
      const double counted = found->events[c.emitted_flavour][z][angle];
      cr_expect_lt(fabs(counted - expected), 5 * sqrt(expected + 1),
                   "flavour %d emits %d, z from %g, angle2 from %g: %g events, not %g",
                   line.flavour, c.emitted_flavour, line.least_z, line.narrowest, counted,
                   expected);
      if (expected < 20) continue;
      chi_square += square(counted - expected) / expected;
      bins++;
    }
  expect_sound_chi_square(chi_square, bins);
}

static void expect_equal_counts(const double *count, int bins) {
  double mean = 0, chi_square = 0;
  for (int i = 0; i < bins; i++)
    mean += count[i] / bins;
  for (int i = 0; i < bins; i++)
    chi_square += square(count[i] - mean) / mean;
  expect_sound_chi_square(chi_square, bins - 1);
}

static void expect_one_branching(const char *flags, int id) {
  shower_rig *rig = rig_open(flags);
  const ktm_hard_event event = two_parton_event(rig, id);
  counts found = {0};
  for (int done = 0; done < EVENTS; done += KTM_SHOWER_GROUP) {
    rig_shower_copies(rig, &event);
    for (int i = 0; i < KTM_SHOWER_GROUP; i++)
      if (rig->out[i].parton_count == 3) count_branching(rig->out[i].partons, &found);
  }
  branching_model model;
  set_branching_model(rig->settings, 1, &model);
  rig_close(rig);
  const region line = {
      .flavour = id == KTM_GLUON ? 0 : id, .energy = event.energy / 2, .widest = 4};
  expect_splitting_functions(&model, line, &found);
  expect_equal_counts(found.by_azimuth, AZIMUTH_BINS);
  if (id == KTM_GLUON) expect_equal_counts(found.by_colour_side, 2);
}

#define NO_VETO "--scheme matched --max-partons 2 "

Test(one_branching, of_a_light_quark_follows_the_matrix_element) {
  expect_one_branching(NO_VETO "--shower-cutoff 2", 1);
}

Test(one_branching, of_a_b_quark_has_its_dead_cone) {
  expect_one_branching(NO_VETO "--energy 40 --shower-cutoff 1.5", KTM_BOTTOM);
}

Test(one_branching, of_a_gluon_follows_the_splitting_function_of_each_flavour) {
  expect_one_branching(NO_VETO "--energy 30 --y-ini 0.1 --shower-cutoff 4", KTM_GLUON);
}
