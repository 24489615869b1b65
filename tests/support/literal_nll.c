#include "tests/support/literal_nll.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

literal_model literal_model_of(double energy, double y_ini) {
  literal_model model = {.process = {.energy = energy,
                                     .min_energy = energy,
                                     .inverse_alpha = 128.802,
                                     .sin2_theta_w = 0.23155,
                                     .z_mass = 91.1876,
                                     .z_width = 2.4952,
                                     .alpha_s = 0.118,
                                     .alpha_s_loops = 2,
                                     .charm_mass = 1.5,
                                     .bottom_mass = 4.8,
                                     .flavours = 0x3e},
                         .merging_scale = energy * sqrt(y_ini),
                         .scale_factor = 1,
                         .node_factor = 1};
  model.coupling = ktm_coupling_of(&model.process);
  return model;
}

double integral(double (*function)(double, void *), void *context, double low, double high) {
  enum { INTERVALS = 64 };
  gsl_integration_workspace *workspace = gsl_integration_workspace_alloc(INTERVALS);
  double result = 0, error = 0;
  gsl_integration_qag(&(gsl_function){function, context}, low, high, 1e-11, 1e-10, INTERVALS,
                      GSL_INTEG_GAUSS15, workspace, &result, &error);
  gsl_integration_workspace_free(workspace);
  return result;
}

static double by_logarithm(double log_q, void *context) {
  const gsl_function *function = context;
  return exp(log_q) * GSL_FN_EVAL(function, exp(log_q));
}

double scale_integral(const literal_model *model, double (*function)(double, void *), void *context,
                      double low, double high) {
  const double c = model->process.charm_mass, b = model->process.bottom_mass;
  double ends[] = {c, b, c / model->scale_factor, b / model->scale_factor, high}, sum = 0;
  gsl_sort(ends, 1, 5);
  for (int i = 0; i < 5; i++) {
    if (ends[i] <= low || ends[i] > high) continue;
    sum += integral(by_logarithm, &(gsl_function){function, context}, log(low), log(ends[i]));
    low = ends[i];
  }
  return sum;
}

static int flavours_at(const literal_model *model, double q) {
  return 3 + (q > model->process.charm_mass) + (q > model->process.bottom_mass);
}

double literal_coupling(const literal_model *model, double q) {
  if (model->fixed_alpha_s > 0) return model->fixed_alpha_s;
  q *= model->scale_factor;
  double alpha_s = ktm_alpha_s(&model->coupling, q);
  double k = 67.0 / 6 - M_PI * M_PI / 2 - 5.0 / 9 * flavours_at(model, q);
  return model->cmw ? alpha_s + k * alpha_s * alpha_s / (2 * M_PI) : alpha_s;
}

double literal_gamma(const literal_model *model, int parton, double q, double top) {
  const double cf = 4.0 / 3, hard = !model->leading_log;
  double factor = literal_coupling(model, q) / (M_PI * q);
  if (parton == 21) return factor * 6 * (log(top / q) - hard * 11 / 12);
  double m = ktm_amplitude_mass(&model->process, abs(parton)), mass_term = 0;
  if (m > 0)
    mass_term =
        0.5 - q / m * atan(m / q) - (2 * m * m - q * q) / (2 * m * m) * log1p(m * m / (q * q));
  return factor * cf * (2 * (log(top / q) - hard * 3 / 4) + mass_term);
}

double literal_gamma_f(const literal_model *model, double q) {
  double flavours = 0;
  for (int flavour = 1; flavour <= 5 && !model->leading_log; flavour++) {
    double m = ktm_amplitude_mass(&model->process, flavour), open = q * q / (q * q + m * m);
    flavours += m > 0 ? 1.5 * open * (1 - open / 3) : flavour <= flavours_at(model, q);
  }
  return flavours * literal_coupling(model, q) / (3 * M_PI * q);
}

typedef struct {
  const literal_model *model;
  int parton;
  double top;
} parton_line;

static double branching_rate(double q, void *context) {
  const parton_line *line = context;
  return literal_gamma(line->model, line->parton, q, line->top) +
         (line->parton == 21 ? literal_gamma_f(line->model, q) : 0);
}

double literal_delta(const literal_model *model, int parton, double low, double top) {
  if (model->no_sudakov) return 1;
  parton_line line = {model, parton, top};
  double delta = exp(-scale_integral(model, branching_rate, &line, low, top));
  return model->uncapped ? delta : fmin(delta, 1);
}

static double kt2(ktm_momentum a, ktm_momentum b) {
  long double dot = (long double)a.px * b.px + (long double)a.py * b.py + (long double)a.pz * b.pz;
  long double a2 = (long double)a.px * a.px + (long double)a.py * a.py + (long double)a.pz * a.pz;
  long double b2 = (long double)b.px * b.px + (long double)b.py * b.py + (long double)b.pz * b.pz;
  return 2 * fmin(a.e * a.e, b.e * b.e) * (double)(1 - dot / sqrtl(a2 * b2));
}

double literal_smallest_kt2(const test_state *state) {
  double smallest = INFINITY;
  for (int j = 0; j < state->partons; j++)
    for (int i = 0; i < j; i++)
      smallest = fmin(smallest, kt2(state->momentum[i], state->momentum[j]));
  return smallest;
}

/* A line of the tree. Lines 0 to n - 1 are the partons, and line n + k enters node k from above. */
typedef struct {
  ktm_momentum p;
  int id, label;
  int from_node; /* -1 while nothing has absorbed it: it then comes from the boson */
} tree_line;

static bool allowed(const tree_line *lines, int count, int i, int j) {
  if (lines[i].from_node >= 0 || lines[j].from_node >= 0) return false;
  int quarks = 0;
  for (int k = 0; k < count; k++)
    quarks += lines[k].from_node < 0 && lines[k].id != 21;
  return lines[i].id == 21 || lines[j].id == 21 || (lines[i].id == -lines[j].id && quarks > 2);
}

static ktm_node join_closest(tree_line *lines, int count, int node) {
  tree_line *a = lines, *b = lines;
  double smallest = INFINITY;
  for (int j = 0; j < count; j++)
    for (int i = 0; i < j; i++)
      if (allowed(lines, count, i, j) && kt2(lines[i].p, lines[j].p) < smallest) {
        smallest = kt2(lines[i].p, lines[j].p);
        a = lines + i;
        b = lines + j;
      }
  int gluons = (a->id == 21) + (b->id == 21);
  const tree_line *kept = (gluons == 1 ? a->id != 21 : a->p.e > b->p.e) ? a : b;
  lines[count] =
      (tree_line){{a->p.e + b->p.e, a->p.px + b->p.px, a->p.py + b->p.py, a->p.pz + b->p.pz},
                  gluons == 1 ? kept->id : 21,
                  kept->label,
                  -1};
  a->from_node = b->from_node = node;
  const int8_t kinds[] = {KTM_G_TO_QQ, KTM_Q_TO_QG, KTM_G_TO_GG};
  return (ktm_node){sqrt(smallest), kinds[gluons], (int8_t)kept->label,
                    (int8_t)(kept == a ? b : a)->label};
}

double literal_weight(const literal_model *model, const test_state *state, ktm_node *nodes) {
  const int n = state->partons;
  tree_line lines[2 * KTM_MAX_PARTONS] = {0};
  double energy = 0, softest = INFINITY, weight = 1, scale[KTM_MAX_NODES] = {0};
  for (int i = 0; i < n; i++) {
    lines[i] = (tree_line){state->momentum[i], state->id[i], i, -1};
    energy += state->momentum[i].e;
  }
  for (int k = 0; k < n - 2; k++) {
    nodes[k] = join_closest(lines, n + k, k);
    nodes[k].scale = fmax(nodes[k].scale, model->merging_scale);
    softest = fmin(softest, nodes[k].scale);
  }
  double low = model->end_at_softest_node ? fmin(softest, energy) : model->merging_scale;
  for (int k = 0; k < n - 2; k++) {
    scale[k] = fmax(model->node_factor * nodes[k].scale, low);
    weight *= literal_coupling(model, scale[k]);
  }
  for (int i = 0; i < 2 * n - 2; i++) {
    weight *= literal_delta(model, lines[i].id, low,
                            lines[i].from_node < 0 ? energy : scale[lines[i].from_node]);
    if (i >= n) weight /= literal_delta(model, lines[i].id, low, scale[i - n]);
  }
  return weight;
}

test_state random_state(gsl_rng *rng, int partons, double energy) {
  test_state state = {.partons = partons};
  int pairs = 1 + (int)gsl_rng_uniform_int(rng, partons / 2);
  for (int i = 0; i < partons; i++)
    state.id[i] =
        i >= 2 * pairs ? 21 : (i % 2 ? -state.id[i - 1] : 3 + (int)gsl_rng_uniform_int(rng, 3));
  gsl_ran_shuffle(rng, state.id, partons, sizeof *state.id);
  double p[KTM_MAX_PARTONS][3] = {{0}}, sum = 0;
  for (int i = 0; i < partons - 1; i++) {
    double size = exp(-2 * gsl_rng_uniform(rng));
    for (int axis = 0; axis < 3; axis++) {
      p[i][axis] = gsl_ran_gaussian(rng, axis == 2 ? size : size / 3);
      p[partons - 1][axis] -= p[i][axis];
    }
  }
  for (int i = 0; i < partons; i++)
    sum += gsl_hypot3(p[i][0], p[i][1], p[i][2]);
  for (int i = 0; i < partons; i++) {
    double x = p[i][0] * energy / sum, y = p[i][1] * energy / sum, z = p[i][2] * energy / sum;
    state.momentum[i] = (ktm_momentum){gsl_hypot3(x, y, z), x, y, z};
  }
  return state;
}
