/* The approximate procedure of hep-ph/0109231, section 4. It draws the multiplicity and the number
 * of quark pairs from given rates, and retries within them until the weights of section 2.3 accept.
 * So its shapes are those of ckkw, and a constant for each channel brings that to its rate. */
#include "host/base/number.h"
#include "host/merging/normalisation.h"
#include "host/qcd/jet_rates.h"
#include "kernels/event/cluster.h"
#include "kernels/event/event_state.h"

static ktm_status build(const ktm_scheme_request *request, ktm_weight_tables **tables,
                        ktm_error *error) {
  const char *widened_by = ktm_energies_of(&request->settings->process).widened_by;
  if (widened_by)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "its jet rates belong to one energy, so it cannot be used with %s", widened_by);
  double kappa[KTM_MAX_NODES];
  if (ktm_numbers_from_text(request->settings->weighting.kappa, kappa, KTM_MAX_NODES) < 1)
    return ktm_fail(error, KTM_BAD_INPUT, "kappa takes 1 to %d values", KTM_MAX_NODES);
  return ktm_ckkw_tables(request, tables, error);
}

/* Gives each multiplicity its cross section, shared among its channels as at tree level. */
static void impose(const double *pb, const ktm_observed *observed, ktm_by_channel *factors) {
  KTM_FOR_EACH_CHANNEL (n, pairs)
    if (observed->weighted.at[n][pairs] > 0)
      factors->at[n][pairs] = pb[n] * observed->tree_level.at[n][pairs] /
                              ktm_sum_over_pairs(&observed->tree_level, n) /
                              observed->weighted.at[n][pairs];
}

static ktm_status tree_level_cross_sections(const ktm_scheme_request *request,
                                            const ktm_observed *observed, double *pb,
                                            ktm_error *error) {
  const ktm_settings *settings = request->settings;
  double kappa[KTM_MAX_NODES];
  int kappas = ktm_numbers_from_text(settings->weighting.kappa, kappa, KTM_MAX_NODES);
  for (int n = 3; n <= settings->sampling.max_partons; n++) {
    double q = settings->process.energy * sqrt(kappa[n - 3 < kappas ? n - 3 : kappas - 1]);
    KTM_TRY(ktm_nll_check_scale(&request->nll, q, error));
    pb[n] = pow(ktm_nll_coupling(&request->nll, q), n - 2) *
            ktm_sum_over_pairs(&observed->tree_level, n);
  }
  return KTM_OK;
}

/* R2 is the remainder (eq. 4.1). */
static ktm_status complete(const ktm_scheme_request *request, const ktm_observed *observed,
                           double *pb, ktm_by_channel *factors, ktm_error *error) {
  if (request->settings->sampling.min_partons == 2) {
    double born;
    KTM_TRY(ktm_born_cross_section(request->settings, observed, &born, error));
    pb[2] = born;
    for (int n = 3; n <= KTM_MAX_PARTONS; n++)
      pb[2] -= pb[n];
    if (pb[2] < 0)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "the 2-jet rate R2 = %.3g is negative: the rates of more jets add up to over "
                      "1; raise y-ini or kappa",
                      pb[2] / born);
  }
  impose(pb, observed, factors);
  return KTM_OK;
}

static ktm_status tree_level_rates(const ktm_scheme_request *request, const ktm_observed *observed,
                                   ktm_by_channel *factors, ktm_error *error) {
  double pb[KTM_MAX_PARTONS + 1] = {0};
  KTM_TRY(tree_level_cross_sections(request, observed, pb, error));
  return complete(request, observed, pb, factors, error);
}

/* The paper's NLL rates end at four jets. Higher ones are often negative, and stay at tree level.
 */
static ktm_status nll_rates(const ktm_scheme_request *request, const ktm_observed *observed,
                            ktm_by_channel *factors, ktm_error *error) {
  enum { MOST_JETS = 4 };
  const ktm_settings *settings = request->settings;
  double born, rates[MOST_JETS + 1], pb[KTM_MAX_PARTONS + 1] = {0};
  KTM_TRY(tree_level_cross_sections(request, observed, pb, error));
  KTM_TRY(ktm_born_cross_section(settings, observed, &born, error));
  ktm_quark_pair_source source;
  KTM_TRY(ktm_quark_pair_source_of(&settings->process, &source, error));
  KTM_TRY(ktm_nll_jet_rates(&request->nll, &source, settings->sampling.merging_scale, MOST_JETS,
                            rates, error));
  for (int n = 3; n <= MOST_JETS; n++) {
    if (pb[n] == 0) continue;
    if (rates[n] < 0)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "the NLL rate R%d = %.3g is negative; lower y-ini or max-partons", n,
                      rates[n]);
    pb[n] = rates[n] * born;
  }
  return complete(request, observed, pb, factors, error);
}

/* Zero if the clustering, left free to join the last quark pair, ends in two gluons. */
static double reject_gluon_roots(const ktm_scheme_request *request, const ktm_hard_event *event,
                                 double weight) {
  (void)request;
  ktm_state state = {0};
  load_event(event, 0, &state);
  ktm_tree tree = {0};
  cluster_keeping(&state, event->partons, 0, &tree);
  int pairs = quark_pairs_in(event->id, event->partons);
  for (int i = 0; i < event->partons - 2; i++)
    pairs -= tree.node[i].kind == KTM_G_TO_QQ;
  return pairs ? weight : 0;
}

#define APACIC(text) .name = (text), .tables = build, .colour = KTM_COLOUR_TREE

const ktm_scheme ktm_scheme_apacic = {APACIC("apacic"), .settle = tree_level_rates};
const ktm_scheme ktm_scheme_apacic_nll = {APACIC("apacic-nll"), .settle = nll_rates};
const ktm_scheme ktm_scheme_apacic_reject = {APACIC("apacic-reject"), .settle = tree_level_rates,
                                             .host_weight = reject_gluon_roots};
const ktm_scheme ktm_scheme_apacic_nll_reject = {APACIC("apacic-nll-reject"), .settle = nll_rates,
                                                 .host_weight = reject_gluon_roots};
