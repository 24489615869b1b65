/* The matched scheme: its truncated showers and its weight, against the same integrals. */
#include "host/shower/parameters.h"
#include "kernels/weights/weights.h"
#include "tests/shower/integrals.h"
#include "tests/shower/rig.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <gsl/gsl_math.h>

/* A line of a three-parton event, and the hard partons that may absorb its gluons. */
typedef struct {
  region whole;
  ktm_vec3 axis;
  const ktm_momentum *others[2];
  double veto;
} line;

static ktm_vec3 space_part(const ktm_momentum *p) {
  return vec3(p->px, p->py, p->pz);
}

/* The part of the azimuth in which Durham does not resolve the gluon from a harder parton. The
 * event lies in the x-z plane, so half a turn will do. */
static double absorbed_share(const region *r, const branching *b, const void *context) {
  if (b->emitted_flavour) return 0;
  const line *l = context;
  const double energy = (1 - b->z) * r->energy, cosine = cosine_to_parent(1 - b->z, b->angle2);
  double on_side[2] = {0, 0};
  for (int i = 0; i < 2; i++) {
    if (energy >= l->others[i]->e) continue;
    const ktm_vec3 other = unit3(space_part(l->others[i]));
    const double across = cross3(l->axis, other).y;
    const double needed = 1 - square(l->veto / energy) / 2 - cosine * dot3(l->axis, other);
    const double reach = fabs(across) * sqrt(1 - cosine * cosine) + 1e-30;
    on_side[across > 0] = fmax(on_side[across > 0], acos(lane_clamp(needed / reach, -1, 1)) / M_PI);
  }
  return fmin(on_side[0] + on_side[1], 1);
}

typedef struct {
  double below_veto, absorbed;
} branchings;

/* The mean numbers in q g qbar, where the gluon is the quark's. */
static branchings expected_branchings(const branching_model *model, const ktm_hard_event *event,
                                      double veto) {
  const ktm_momentum *quark = event->momentum, *gluon = quark + 1, *antiquark = quark + 2;
  const ktm_vec3 along[3] = {unit3(space_part(quark)), unit3(space_part(gluon)),
                             unit3(space_part(antiquark))};
  const double node = norm2(sub3(along[0], along[1])), joint = quark->e + gluon->e;
  const double cone = first_gluon_angle2(gluon->e / joint, node);
  const int flavour = (int)event->id[0];
  /* Before the node the quark keeps the larger share. */
  const line lines[] = {
      {{flavour, joint, node, 4, .least_z = 0.5}, scale3(-1, along[2]), {gluon, antiquark}, veto},
      {{flavour, quark->e, .widest = node}, along[0], {gluon, antiquark}, veto},
      {{0, gluon->e, .widest = cone}, along[1], {quark, antiquark}, veto},
      {{flavour, antiquark->e, .widest = 4}, along[2], {quark, gluon}, veto}};
  branchings sum = {0};
  for (const line *l = lines; l < lines + 4; l++) {
    region below = l->whole, above = l->whole;
    below.most_kt = above.least_kt = veto;
    above.least_z = 0.5;
    sum.below_veto += mean_branchings(model, &below);
    sum.absorbed += integrate_branchings(model, &above, 100, 60, absorbed_share, l);
  }
  return sum;
}

static const double dalitz_points[][2] = {{0.95, 0.98}, {0.88, 0.985}, {0.75, 0.99},
                                          {0.8, 0.93},  {0.6, 0.9},    {0.46, 0.58}};
enum { DALITZ_POINTS = sizeof dalitz_points / sizeof *dalitz_points };

static void expect_quiet_three_parton_events(const char *flags, int flavour) {
  enum { EVENTS = 2000 * KTM_SHOWER_GROUP };
  shower_rig *rig = rig_open(flags);
  branching_model model;
  set_branching_model(rig->settings, 1, &model);
  double chi_square = 0;
  for (int k = 0; k < DALITZ_POINTS; k++) {
    const ktm_hard_event event =
        three_parton_event(rig, flavour, dalitz_points[k][0], dalitz_points[k][1]);
    double quiet = 0;
    for (int done = 0; done < EVENTS; done += KTM_SHOWER_GROUP) {
      rig_shower_copies(rig, &event);
      for (int i = 0; i < KTM_SHOWER_GROUP; i++)
        quiet += rig->out[i].parton_count == 3;
    }
    const branchings mean =
        expected_branchings(&model, &event, rig->settings->sampling.merging_scale);
    const double expected = exp(-mean.below_veto - mean.absorbed);
    const double found =
        pull(quiet / EVENTS, sqrt(expected * (1 - expected) / EVENTS), expected, 0);
    cr_expect_lt(fabs(found), 4, "%s, point %d: %g, not %g", flags, k, quiet / EVENTS, expected);
    chi_square += found * found;
  }
  expect_sound_chi_square(chi_square, DALITZ_POINTS);
  rig_close(rig);
}

/* With the cut-off just below the veto, nearly every emission is an absorbed one. */
Test(truncated_shower, makes_the_gluons_above_the_veto_that_a_hard_parton_absorbs) {
  expect_quiet_three_parton_events("--scheme matched --merging-scale 3 --shower-cutoff 2.999", 1);
}

Test(truncated_shower, radiates_from_each_line_between_the_angles_of_its_nodes) {
  expect_quiet_three_parton_events("--scheme matched --merging-scale 3 --shower-cutoff 1.5",
                                   KTM_BOTTOM);
}

/* The weight has a fit in place of that integral. Its mean over the Dalitz plot enters the cross
 * section. No statistics enter here: each allowance is the fit's measured residual, rounded up. */
static void expect_absorbed_gluons(const char *flags, double allowance) {
  enum { STEPS = 14 };
  shower_rig *rig = rig_open(flags);
  const ktm_matched_tables *tables =
      (const ktm_matched_tables *)ktm_weighting_tables(rig->weighting);
  branching_model model;
  set_branching_model(rig->settings, 1, &model);
  const double y_ini = rig->settings->sampling.y_ini;
  double made = 0, counted = 0;
  for (int a = 0; a < STEPS; a++)
    for (int b = a + 1; b < STEPS; b++) {
      const double x1 = 1 - pow(y_ini, (a + 0.25) / STEPS), x2 = 1 - pow(y_ini, (b - 0.25) / STEPS);
      if (x1 + x2 <= 1) continue;
      ktm_hard_event event = three_parton_event(rig, 1, x1, x2);
      ktm_state state;
      ktm_tree tree;
      complete_event(rig, &event, &state, &tree);
      if (smallest_kt2(&state, 3) < y_ini * square(event.energy)) continue;
      const ktm_veto veto = veto_of(tables, &state, &tree, 3);
      const double fit = absorbed_at_node(&veto, tree.node);
      const double exact = expected_branchings(&model, &event, 1 / veto.inverse_scale).absorbed;
      made += (x1 * x1 + x2 * x2) * exact;
      counted += (x1 * x1 + x2 * x2) * fit;
      /* It is off by up to 0.11 in the few events whose gluon is the hardest parton. */
      if (2 - x1 - x2 < x2)
        cr_expect_float_eq(fit, exact, 0.025, "%s, x %g, %g: %g, not %g", flags, x1, x2, fit,
                           exact);
    }
  cr_expect_float_eq(counted / made, 1, allowance, "%s: %g of them", flags, counted / made);
  rig_close(rig);
}

Test(matched_weight, counts_as_many_absorbed_gluons_as_the_shower_makes) {
  expect_absorbed_gluons("--scheme matched", 0.02);
  expect_absorbed_gluons("--scheme matched --y-ini 1e-3", 0.02);
  expect_absorbed_gluons("--scheme matched --y-ini 1e-3 --energy 1000", 0.04);
  expect_absorbed_gluons("--scheme matched --y-ini 0.02", 0.11);
}

typedef struct {
  const char *flags;
  double scale_factor, node_factor;
} variant;

/* The kernel walks the tree over lanes and reads tables. This takes the shower's own segments. */
static double sudakov_exponent_of(const branching_model *model, const ktm_history *history) {
  double exponent = 0;
  for (int i = 0; i < 2 * history->partons - 2; i++) {
    const ktm_segment *s = &history->segment[i];
    const region r = {s->flavour, s->energy, s->stop, s->start, .least_kt = history->veto};
    exponent += mean_branchings(model, &r);
  }
  return exponent;
}

static double missing_mass(const ktm_process_settings *process, const ktm_lane_node *node) {
  const int flavour = (int)node->flavour;
  return process->massive_quarks >> flavour & 1 ? 0 : ktm_quark_mass(process, flavour);
}

/* The velocities of the two quarks, and the propagator 1 / (kT^2 + q^2) with which their gluon was
 * emitted, each over its massless value. q^2 is (pT^2 + m^2) / z (1 - z). */
static double slow_pair_ratio(double mass, double energy, double z, double angle2,
                              double gluon_start) {
  const double kt2 = square(energy) * gluon_start, pt2 = square(z * (1 - z) * energy) * angle2;
  return sqrt(1 - square(mass / (z * energy))) * sqrt(1 - square(mass / ((1 - z) * energy))) *
         (kt2 + pt2 / (z * (1 - z))) / (kt2 + (pt2 + mass * mass) / (z * (1 - z)));
}

/* `parent` is the line that ends at the node. */
static double expected_mass_factor(double mass, const ktm_lane_node *node,
                                   const ktm_segment *parent) {
  const double energy = node->kept_energy + node->removed_energy, z = node->kept_energy / energy;
  if (node->kept_energy <= mass) return 0;
  if (node->kind != KTM_G_TO_QQ) return heavy_emission_ratio(mass, energy, z, node->angle2);
  if (node->removed_energy <= mass) return 0;
  return heavy_pair_ratio(mass, energy, z, node->angle2) *
         slow_pair_ratio(mass, energy, z, node->angle2, parent->start);
}

static double nodal_factor(const ktm_settings *settings, const variant *v,
                           const ktm_history *history, const ktm_tree *tree, int index) {
  const ktm_lane_node *node = &tree->node[index];
  const double veto_scale = history->veto;
  const ktm_process_settings *process = &settings->process;
  const ktm_coupling coupling = ktm_coupling_of(process);
  const double factor = v->scale_factor * v->node_factor;
  const ktm_veto veto = {.inverse_scale = 1 / veto_scale,
                         .alpha_s =
                             ktm_alpha_s_cmw(&coupling, factor * KTM_ABSORBED_KT * veto_scale)};
  const double scale = fmax(sqrt(node->scale2), settings->sampling.merging_scale);
  return exp(absorbed_at_node(&veto, node)) * ktm_alpha_s_cmw(&coupling, factor * scale) *
         expected_mass_factor(missing_mass(process, node), node,
                              &history->segment[history->partons + index]);
}

/* The tolerances are the error of the tables' linear interpolation: measured, it reaches 0.0052 on
 * average, and 0.02 for one event at y_ini = 2e-4. */
static void expect_matched_weights(const variant *v) {
  enum { EVENTS = 60 };
  shower_rig *rig = rig_open(v->flags);
  branching_model model;
  set_branching_model(rig->settings, v->scale_factor, &model);
  double sum = 0, compared = 0;
  for (int k = 0; k < EVENTS; k++) {
    ktm_hard_event event = random_event(rig, 2 + k % (rig->settings->sampling.max_partons - 1));
    ktm_state state;
    ktm_tree tree;
    complete_event(rig, &event, &state, &tree);
    ktm_history history;
    ktm_history_of(&event, &rig->shower->rules, rig->shower->merging_scale, &history);
    const double exponent = sudakov_exponent_of(&model, &history);
    double expected = exp(-exponent);
    for (int i = 0; i < event.partons - 2; i++)
      expected *= nodal_factor(rig->settings, v, &history, &tree, i);
    const double weight =
        scheme_weight(ktm_weighting_tables(rig->weighting), &state, &tree, event.partons);
    cr_expect_leq(fabs(weight - expected), (0.01 + 0.004 * exponent) * expected,
                  "%s, event %d: %g, not %g", v->flags, k, weight, expected);
    if (expected == 0) continue;
    sum += log(weight / expected);
    compared++;
  }
  const double mean = sum / compared;
  cr_expect_float_eq(mean, 0, 0.006, "%s: off by %g on average", v->flags, mean);
  rig_close(rig);
}

Test(matched_weight, is_the_showers_probability_of_nothing_above_the_veto) {
  const variant variants[] = {{"--scheme matched --y-ini 1e-3 --max-partons 5", 1, 1},
                              {"--scheme matched --y-ini 1e-3 --max-partons 3 --energy 365", 1, 1},
                              {"--scheme matched --max-partons 2", 1, 1},
                              {"--scheme matched --y-ini 2e-4", 1, 1},
                              {"--scheme matched --massive-quarks b", 1, 1},
                              {"--scheme matched:mur=2 --y-ini 1e-3", 2, 1},
                              {"--scheme matched:nodal=0.5 --energy 240", 1, 0.5}};
  for (size_t i = 0; i < sizeof variants / sizeof *variants; i++)
    expect_matched_weights(&variants[i]);
}

static double weight_of(const shower_rig *rig, const ktm_state *state, const ktm_tree *tree,
                        int partons) {
  return scheme_weight(ktm_weighting_tables(rig->weighting), state, tree, partons);
}

/* With the masses in the amplitudes the weight lacks this factor and no other, so the tables
 * cancel. What is left is the rounding of the shower's segments, which are in single precision. */
Test(matched_weight, has_the_mass_factor_of_each_node_with_its_threshold) {
  shower_rig *rig = rig_open("--scheme matched");
  shower_rig *massive = rig_open("--scheme matched --massive-quarks b,c");
  int heavy_pairs[2] = {0, 0}; /* above and below their threshold */
  for (int k = 0; k < 2000; k++) {
    ktm_hard_event event = random_event(rig, 3 + k % 4);
    ktm_state state;
    ktm_tree tree;
    complete_event(rig, &event, &state, &tree);
    ktm_history history;
    ktm_history_of(&event, &rig->shower->rules, rig->shower->merging_scale, &history);
    double expected = 1;
    for (int i = 0; i < event.partons - 2; i++) {
      const double mass = missing_mass(&rig->settings->process, &tree.node[i]);
      const double factor =
          expected_mass_factor(mass, &tree.node[i], &history.segment[event.partons + i]);
      heavy_pairs[factor == 0] += mass > 0 && tree.node[i].kind == KTM_G_TO_QQ;
      expected *= factor;
    }
    const double found = weight_of(rig, &state, &tree, event.partons) /
                         weight_of(massive, &state, &tree, event.partons);
    cr_assert_leq(fabs(found - expected), 1e-5 * expected, "event %d: %g, not %g", k, found,
                  expected);
  }
  cr_expect(heavy_pairs[0] > 50 && heavy_pairs[1] > 50, "%d, %d", heavy_pairs[0], heavy_pairs[1]);
  rig_close(rig);
  rig_close(massive);
}
