#include "host/merging/normalisation.h"

#include <math.h>

static double measured_born(const ktm_settings *settings, const ktm_observed *observed) {
  return ktm_sum_over_pairs(&observed->tree_level,
                            ktm_process_of(&settings->process)->born_partons);
}

ktm_status ktm_born_cross_section(const ktm_settings *settings, const ktm_observed *observed,
                                  double *pb, ktm_error *error) {
  const ktm_born_term born = ktm_born_term_of(&settings->process);
  *pb = born.measured_with ? measured_born(settings, observed) : born.pb;
  if (*pb > 0 || !born.measured_with) return KTM_OK;
  return ktm_fail(
      error, KTM_BAD_INPUT,
      "with %s the Born cross section is measured on %d-parton states, and this sample has none",
      born.measured_with, ktm_process_of(&settings->process)->born_partons);
}

ktm_status ktm_rescale(const ktm_scheme_request *request, const ktm_observed *observed,
                       ktm_by_channel *factors, ktm_error *error) {
  const ktm_settings *settings = request->settings;
  if (settings->weighting.rescale == KTM_RESCALE_NONE) return KTM_OK;
  double wanted;
  KTM_TRY(ktm_born_cross_section(settings, observed, &wanted, error));
  const ktm_by_channel parts = ktm_channel_product(factors, &observed->weighted);
  const double total = ktm_sum_over_channels(&parts), measured = measured_born(settings, observed);
  if (!(total > 0 && measured > 0))
    return ktm_fail(error, KTM_BAD_INPUT, "there is no inclusive cross section to rescale");
  if (settings->weighting.rescale == KTM_RESCALE_NLO) {
    double mean_energy = exp(observed->born_log_energy / measured);
    KTM_TRY(ktm_nll_check_scale(&request->nll, mean_energy, error));
    wanted *= 1 + ktm_born_term_of(&settings->process).first_order *
                      ktm_nll_coupling(&request->nll, mean_energy) / KTM_PI;
  }
  KTM_FOR_EACH_CHANNEL (n, pairs)
    factors->at[n][pairs] *= wanted / total;
  return KTM_OK;
}
