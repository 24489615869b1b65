/* The claim of hep-ph/0109231, section 3.3. Amplitudes and splitting functions are replaced by the
 * NLL branching probabilities; start scales, evolution and veto are the product's. Then the jet
 * rates at y_0 are the analytic ones, whatever y_ini is.
 *
 * A probability cannot be negative, so Gamma is taken as 0 where the paper's is below it. */
#define KTM_SINGLE 1

#include "host/shower/lanes/evolution.h"
#include "tests/shower/rig.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#define ENERGY 300.0
/* The shower's cut-off lies lower, so that it plays no part. */
#define RESOLUTION 9.0
#define CUTOFF 3.0

enum { GLUON, QUARK };
enum { RATES = 3, EVENTS = 400 * KTM_SHOWER_GROUP };

static const double colour_factor[] = {KTM_CA, KTM_CF}, hard_part[] = {11.0 / 12, 3.0 / 4};
#define PAIR_RATE (KTM_FLAVOURS / (3 * KTM_PI))

/* Soft emission up to x = exp(-hard part) gives Gamma_q and Gamma_g. The rest of the gluon's range
 * of x serves for Gamma_f, whose scale is energy times angle. */
KTM_KERNEL ktm_splitting splitting_of(const ktm_shower *shower, const ktm_lane_line *line,
                                      ktm_real x, ktm_real angle2) {
  (void)shower;
  int kind = line->quark ? QUARK : GLUON;
  bool soft = x < exp(-hard_part[kind]);
  ktm_splitting splitting = {(soft ? x : 1) * line->energy * sqrtf(angle2), {0}};
  if (splitting.kt < RESOLUTION) return splitting;
  if (soft) splitting.density[KTM_SOFT_GLUON] = KTM_C(2 * colour_factor[kind]);
  if (!soft && kind == GLUON)
    splitting.density[KTM_LIGHT_PAIR] = KTM_C(KTM_PI * PAIR_RATE / (hard_part[GLUON] - log(2)));
  return splitting;
}

/* At NLL an emitter loses no energy. */
KTM_KERNEL ktm_daughters daughters_of(const ktm_lane_line *line, ktm_real channel, ktm_real x,
                                      ktm_real angle2) {
  return (ktm_daughters){line->energy, (channel == KTM_SOFT_GLUON ? x : 1) * line->energy, angle2};
}

/* Equations 2.2 to 2.4 by the midpoint rule in ln q. */
static void analytic_rates(const ktm_coupling *coupling, double *rates) {
  enum { STEPS = 500 };
  double step = log(ENERGY / RESOLUTION) / STEPS, alpha_s[STEPS], delta_g[STEPS], delta_f[STEPS];
  double quark_exponent = 0, one_gluon = 0, split_gluon = 0;
  for (int i = 0; i < STEPS; i++) {
    alpha_s[i] = ktm_alpha_s(coupling, RESOLUTION * exp((i + 0.5) * step));
    double exponent[2] = {0, 0}, gamma_g[STEPS], gamma_f[STEPS], splits = 0;
    for (int j = 0; j <= i; j++) {
      double gamma[2];
      for (int kind = GLUON; kind <= QUARK; kind++)
        exponent[kind] += gamma[kind] = 2 * colour_factor[kind] / KTM_PI * alpha_s[j] *
                                        fmax((i - j) * step - hard_part[kind], 0) * step;
      gamma_g[j] = gamma[GLUON];
      exponent[GLUON] += gamma_f[j] = PAIR_RATE * alpha_s[j] * step * (j < i ? 1 : 0.5);
    }
    delta_g[i] = exp(-exponent[GLUON]);
    delta_f[i] = exp(exponent[GLUON] - 2 * exponent[QUARK]);
    for (int j = 0; j <= i; j++)
      splits += gamma_g[j] * delta_g[j] + gamma_f[j] * delta_f[j];
    double gamma_q = 2 * KTM_CF / KTM_PI * alpha_s[i] *
                     fmax((STEPS - i - 0.5) * step - hard_part[QUARK], 0) * step;
    quark_exponent += gamma_q;
    one_gluon += gamma_q * delta_g[i];
    split_gluon += gamma_q * delta_g[i] * splits;
  }
  rates[0] = exp(-2 * quark_exponent);
  rates[1] = 2 * rates[0] * one_gluon;
  rates[2] = 2 * rates[0] * (one_gluon * one_gluon + split_gluon);
}

typedef struct {
  shower_rig *rig;
  ktm_coupling coupling;
  ktm_hard_event event;
} nll_tree;

static void radiate(nll_tree *tree, int parton, double start);

/* States too large to store have more jets than any rate that is compared. */
static void add_node(nll_tree *tree, int kept, double scale, bool pair) {
  ktm_hard_event *event = &tree->event;
  if (event->partons == KTM_MAX_PARTONS) return;
  int removed = event->partons++;
  event->node[removed - 2] =
      (ktm_node){scale, pair ? KTM_G_TO_QQ : KTM_G_TO_GG, (int8_t)kept, (int8_t)removed};
  event->id[removed] = (int8_t)(pair ? -1 : KTM_GLUON);
  radiate(tree, removed, scale);
  if (!pair) return;
  event->id[kept] = 1;
  radiate(tree, kept, scale);
}

/* In place of the amplitudes and their weights: NLL branchings above Q1, by the veto algorithm. */
static void radiate(nll_tree *tree, int parton, double start) {
  gsl_rng *rng = tree->rig->rng;
  int kind = tree->event.id[parton] == KTM_GLUON ? GLUON : QUARK;
  double q1 = tree->rig->settings->sampling.merging_scale, range = log(start / q1);
  double most = ktm_alpha_s(&tree->coupling, q1), soft = 2 * colour_factor[kind] / KTM_PI * range;
  double total = soft + (kind == GLUON ? PAIR_RATE : 0);
  for (double scale = start; (scale *= pow(gsl_rng_uniform_pos(rng), 1 / (total * most))) > q1;) {
    bool pair = gsl_rng_uniform(rng) * total > soft;
    double q = pair ? scale : q1 * exp(range * gsl_rng_uniform(rng));
    if (!pair && q > scale * exp(-hard_part[kind])) continue;
    if (gsl_rng_uniform(rng) * most > ktm_alpha_s(&tree->coupling, q)) continue;
    add_node(tree, parton, q, pair);
    if (pair) return;
  }
}

static int by_scale(const void *a, const void *b) {
  return ((const ktm_node *)a)->scale < ((const ktm_node *)b)->scale ? -1 : 1;
}

/* With its nodes as kT clustering would find them. Only energy times angle matters at NLL, so the
 * momenta are arbitrary. */
static ktm_hard_event nll_event(shower_rig *rig, const ktm_coupling *coupling) {
  nll_tree tree = {rig, *coupling, {.partons = 2, .energy = ENERGY, .id = {2, -2}}};
  radiate(&tree, 0, ENERGY);
  radiate(&tree, 1, ENERGY);
  ktm_hard_event *event = &tree.event;
  qsort(event->node, (size_t)event->partons - 2, sizeof *event->node, by_scale);
  bool is_gluon[KTM_MAX_PARTONS];
  for (int i = 0; i < event->partons; i++) {
    is_gluon[i] = event->id[i] == KTM_GLUON;
    event->momentum[i] = (ktm_momentum){ENERGY / 2, ENERGY / 2 * cos(i), ENERGY / 2 * sin(i), 0};
  }
  for (int i = 0; i < event->partons - 2; i++) {
    ktm_node *node = &event->node[i];
    if (node->kind == KTM_G_TO_QQ) is_gluon[node->kept] = true;
    if (!is_gluon[node->kept]) node->kind = KTM_Q_TO_QG;
  }
  return *event;
}

static double chi_square_of_rates(const char *options, double y_ini, int seed) {
  static const ktm_evolver nll_evolver = {evolve};
  char flags[200];
  (void)snprintf(flags, sizeof flags,
                 "--scheme ckkw --colour-flow tree --energy %g --shower-cutoff %g --y-ini %g "
                 "--seed %d %s",
                 ENERGY, CUTOFF, y_ini, seed, options);
  shower_rig *rig = rig_open(flags);
  rig->shower->evolver = &nll_evolver;
  gsl_rng_set(rig->rng, (unsigned long)seed);
  ktm_coupling coupling = ktm_coupling_of(&rig->settings->process);
  double counts[RATES + 1] = {0}, rates[RATES + 1], chi_square = 0;
  for (int done = 0; done < EVENTS; done += KTM_SHOWER_GROUP) {
    ktm_hard_event events[KTM_SHOWER_GROUP];
    for (int i = 0; i < KTM_SHOWER_GROUP; i++)
      events[i] = nll_event(rig, &coupling);
    rig_shower(rig, events, KTM_SHOWER_GROUP);
    for (int i = 0; i < KTM_SHOWER_GROUP; i++)
      counts[rig->out[i].parton_count - 2 < RATES ? rig->out[i].parton_count - 2 : RATES]++;
  }
  rig_close(rig);
  analytic_rates(&coupling, rates);
  rates[RATES] = 1 - rates[0] - rates[1] - rates[2];
  for (int i = 0; i <= RATES; i++)
    chi_square += pow(counts[i] - EVENTS * rates[i], 2) / (EVENTS * rates[i]);
  return chi_square;
}

static const double y_inis[] = {0.1, 0.03, 0.01, 0.004, 0.002, 0.001};
enum { Y_INIS = sizeof y_inis / sizeof *y_inis };

Test(nll_proof, jet_rates_below_y_ini_are_the_analytic_ones_for_every_y_ini) {
  double chi_square = 0;
  for (int i = 0; i < Y_INIS; i++)
    chi_square += chi_square_of_rates("", y_inis[i], i + 1);
  expect_sound_chi_square(chi_square, Y_INIS * RATES);
}

Test(nll_proof, fails_when_the_showers_start_at_the_merging_scale) {
  cr_expect_gt(chi_square_of_rates("--shower-start merging-scale", 0.01, 1), 1000);
}
