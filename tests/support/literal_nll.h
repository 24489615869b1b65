/* hep-ph/0109231 word for word, and slowly: what the product's weights are compared with. Only
 * alpha_s is shared with the product. */
#ifndef KTM_TESTS_SUPPORT_LITERAL_NLL_H
#define KTM_TESTS_SUPPORT_LITERAL_NLL_H

#include "host/qcd/coupling.h"
#include "ktmerge/event.h"

#include <gsl/gsl_rng.h>

typedef struct {
  int partons;
  int32_t id[KTM_MAX_PARTONS];
  ktm_momentum momentum[KTM_MAX_PARTONS];
} test_state;

typedef struct {
  ktm_process_settings process;
  ktm_coupling coupling;
  double merging_scale;
  double scale_factor, node_factor, fixed_alpha_s;
  bool cmw, leading_log, uncapped, no_sudakov, end_at_softest_node;
} literal_model;

/* The default inputs, with the paper's scheme. */
literal_model literal_model_of(double energy, double y_ini);

double integral(double (*function)(double, void *), void *context, double low, double high);
/* Of f(q) dq, split at the thresholds of the model. */
double scale_integral(const literal_model *model, double (*function)(double, void *), void *context,
                      double low, double high);

double literal_coupling(const literal_model *model, double q);
/* Eqs. 2.5 to 2.9. A parton is a PDG code. */
double literal_gamma(const literal_model *model, int parton, double q, double top);
double literal_gamma_f(const literal_model *model, double q);
double literal_delta(const literal_model *model, int parton, double low, double top);

/* Eq. 1.1, times Q^2, over every pair. */
double literal_smallest_kt2(const test_state *state);
/* Steps 3 to 5: fills in the nodes, and gives the product of all couplings and Sudakov factors. */
double literal_weight(const literal_model *model, const test_state *state, ktm_node *nodes);

/* Partons at rest together, in a random order, often soft or collinear, with 1 to 4 quark pairs. */
test_state random_state(gsl_rng *rng, int partons, double energy);

#endif
