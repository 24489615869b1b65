/* The shower and the matched scheme's tables against a plain integral of the splitting functions,
 * written here in other variables. */
#include "host/shower/history.h"
#include "host/shower/model.h"
#include "kernels/weights/weights.h"
#include "tests/shower/rig.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <gsl/gsl_qrng.h>
#include <stdio.h>

/* Branchings of one parton with angles and kT in a range. */
typedef struct {
  int flavour; /* 0 for a gluon */
  double energy, narrowest, widest, least_kt, most_kt;
} region;

typedef struct {
  double angle2, kt;
  double kt_before_recoil; /* what the cut-off applies to */
  double density;          /* for each d z d ln(virtuality), over alpha_s / 2 pi */
} branching;

/* From the Dalitz variables of e+e- -> q qbar g, where the virtuality is 1 - x2. */
static branching quark_branching(const region *r, double mass, double z, double virtuality) {
  double x2 = 1 - virtuality, x1 = z * (2 - x2), x3 = 2 - x1 - x2;
  branching b = {.angle2 = 4 * virtuality / (x1 * x3)};
  b.kt = fmin(x1, x3) * r->energy * sqrt(b.angle2);
  b.kt_before_recoil = b.kt / (2 - x2);
  if (x1 > x2 || x3 > 1 || z * r->energy <= mass) return b;
  double pt2 = square(z * (1 - z) * r->energy) * b.angle2, dead = square((1 - z) * mass);
  double massless = (1 + z * z) / (1 - z);
  double massive = (massless - 2 * z * (1 - z) * mass * mass / (pt2 + dead)) * pt2 / (pt2 + dead);
  b.density = KTM_CF * (x1 * x1 + x2 * x2) / (1 - x1) * (2 - x2) * massive / massless;
  return b;
}

static branching gluon_branching(const region *r, const ktm_process_settings *process, double z,
                                 double virtuality) {
  branching b = {.angle2 = 4 * virtuality / (z * (1 - z))};
  b.kt = b.kt_before_recoil = fmin(z, 1 - z) * r->energy * sqrt(b.angle2);
  b.density = KTM_CA * (z / (1 - z) + (1 - z) / z + z * (1 - z));
  double pt2 = square(z * (1 - z) * r->energy) * b.angle2;
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++) {
    double mass = ktm_quark_mass(process, flavour), mt2 = pt2 + mass * mass;
    if (fmin(z, 1 - z) * r->energy > mass)
      b.density += KTM_TR * (1 - 2 * z * (1 - z) * (1 - mass * mass / mt2)) * pt2 / mt2;
  }
  return b;
}

/* Good to about 0.002. */
static double mean_branchings(const ktm_settings *settings, const region *r) {
  enum { POINTS = 1 << 16 };
  const ktm_process_settings *process = &settings->process;
  ktm_coupling coupling = ktm_coupling_of(process);
  double range = -log(fmax(r->least_kt, settings->shower.cutoff) / (3 * r->energy)), sum = 0;
  if (range <= 0 || r->narrowest >= r->widest) return 0;
  gsl_qrng *sequence = gsl_qrng_alloc(gsl_qrng_sobol, 2);
  for (int i = 0; i < POINTS; i++) {
    double u[2];
    gsl_qrng_get(sequence, u);
    double z = 1 / (1 + exp(range * (2 * u[0] - 1))), virtuality = exp(-2 * range * u[1]);
    branching b = r->flavour
                      ? quark_branching(r, ktm_quark_mass(process, r->flavour), z, virtuality)
                      : gluon_branching(r, process, z, virtuality);
    if (b.angle2 > r->narrowest && b.angle2 < r->widest && b.kt > r->least_kt &&
        b.kt < r->most_kt && b.kt_before_recoil > settings->shower.cutoff)
      sum += ktm_alpha_s_cmw(&coupling, b.kt) * b.density * z * (1 - z);
  }
  gsl_qrng_free(sequence);
  return sum / POINTS * 4 * range * range / (2 * KTM_PI);
}

/* Of each of the two partons. */
static double no_branching_pull(const char *flags, int id) {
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
  region r = {id == KTM_GLUON ? 0 : id,
              event.energy / 2,
              0,
              4,
              0,
              sampling->max_partons == 2 ? INFINITY : sampling->merging_scale};
  double expected = exp(-2 * mean_branchings(rig->settings, &r));
  rig_close(rig);
  double found = pull(quiet / trials, sqrt(expected * (1 - expected) / trials), expected, 0);
  cr_expect_lt(fabs(found), 4, "%s, id %d: %g, not %g", flags, id, quiet / trials, expected);
  return found;
}

Test(shower_probability, of_no_branching_is_the_integral_with_and_without_the_veto) {
  const char *const settings[] = {"--max-partons 2 --shower-cutoff 4", "--merging-scale 2",
                                  "--max-partons 2 --energy 20 --y-ini 0.1",
                                  "--energy 1000 --merging-scale 25 --shower-cutoff 15"};
  const int ids[] = {1, KTM_CHARM, KTM_BOTTOM, KTM_GLUON};
  double chi_square = 0;
  for (int i = 0; i < 16; i++) {
    char flags[100];
    (void)snprintf(flags, sizeof flags, "--scheme matched --seed %d %s", i + 1, settings[i / 4]);
    chi_square += square(no_branching_pull(flags, ids[i % 4]));
  }
  expect_sound_chi_square(chi_square, 16);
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

/* The kernel walks the tree over lanes and reads tables. This takes the shower's own segments. */
static double expected_matched_weight(const shower_rig *rig, const ktm_hard_event *event,
                                      const ktm_tree *tree) {
  const ktm_process_settings *process = &rig->settings->process;
  ktm_history history;
  ktm_history_of(event, &rig->shower->rules, rig->shower->merging_scale, &history);
  double weight = 1;
  for (int i = 0; i < 2 * event->partons - 2; i++) {
    const ktm_segment *s = &history.segment[i];
    region r = {s->flavour, s->energy, s->stop, s->start, history.veto, INFINITY};
    weight *= exp(-mean_branchings(rig->settings, &r));
  }
  ktm_coupling coupling = ktm_coupling_of(process);
  ktm_veto veto = {.inverse_scale = 1 / history.veto,
                   .alpha_s = ktm_alpha_s_cmw(&coupling, KTM_ABSORBED_KT * history.veto)};
  for (int i = 0; i < event->partons - 2; i++) {
    const ktm_lane_node *node = &tree->node[i];
    double energy = node->kept_energy + node->removed_energy;
    weight *=
        exp(absorbed_at_node(&veto, node)) * ktm_alpha_s_cmw(&coupling, event->node[i].scale) *
        (node->kind == KTM_G_TO_QQ ? pair_suppression
                                   : dead_cone)(ktm_quark_mass(process, (int)node->flavour), energy,
                                                node->kept_energy / energy, node->angle2);
  }
  return weight;
}

Test(matched_weight, is_the_showers_probability_of_nothing_above_the_veto) {
  const char *const settings[] = {"--scheme matched --y-ini 1e-3 --max-partons 5",
                                  "--scheme matched --y-ini 1e-3 --max-partons 3 --energy 365",
                                  "--scheme matched --max-partons 2"};
  for (int i = 0; i < 3; i++) {
    shower_rig *rig = rig_open(settings[i]);
    int most = rig->settings->sampling.max_partons;
    for (int k = 0; k < 5 * (most - 1); k++) {
      ktm_hard_event event = random_event(rig, 2 + k % (most - 1));
      ktm_state state;
      ktm_tree tree;
      complete_event(rig, &event, &state, &tree);
      double ratio =
          scheme_weight(ktm_weighting_tables(rig->weighting), &state, &tree, event.partons) /
          expected_matched_weight(rig, &event, &tree);
      cr_expect_lt(fabs(ratio - 1), 0.004 * event.partons, "%s, event %d: %g", settings[i], k,
                   ratio);
    }
    rig_close(rig);
  }
}

/* With the cut-off just below the veto, every emission is an absorbed one. */
Test(matched_weight, counts_as_many_absorbed_gluons_as_the_shower_makes) {
  enum { GROUPS = 150 };
  shower_rig *rig = rig_open("--scheme matched --merging-scale 3 --shower-cutoff 2.999");
  const double shares[][2] = {{0.95, 0.98}, {0.88, 0.985}, {0.75, 0.99}, {0.8, 0.93}, {0.6, 0.9}};
  for (size_t k = 0; k < sizeof shares / sizeof *shares; k++) {
    ktm_hard_event event = three_parton_event(rig, 1, shares[k][0], shares[k][1]);
    double quiet = 0;
    for (int group = 0; group < GROUPS; group++) {
      rig_shower_copies(rig, &event);
      for (int i = 0; i < KTM_SHOWER_GROUP; i++)
        quiet += rig->out[i].parton_count == 3;
    }
    ktm_state state;
    ktm_tree tree;
    complete_event(rig, &event, &state, &tree);
    ktm_veto veto =
        veto_of((const ktm_matched_tables *)ktm_weighting_tables(rig->weighting), &state, &tree, 3);
    double made = -log(quiet / (GROUPS * KTM_SHOWER_GROUP)),
           counted = absorbed_at_node(&veto, tree.node);
    cr_expect_lt(fabs(made - counted), 0.02, "point %zu: %g, not %g", k, made, counted);
    cr_expect_gt(counted, 0.02);
  }
  rig_close(rig);
}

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
