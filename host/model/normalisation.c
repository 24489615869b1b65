#include "host/model/normalisation.h"

#include "host/model/electroweak.h"

double ktm_sum_over_pairs(const ktm_by_channel *values, int partons) {
  double sum = 0;
  for (int pairs = 1; pairs <= KTM_MAX_PAIRS; pairs++)
    sum += values->at[partons][pairs];
  return sum;
}

ktm_status ktm_born_cross_section(const ktm_settings *settings, const ktm_observed *observed,
                                  double *pb, ktm_error *error) {
  const ktm_process_settings *process = &settings->process;
  *pb = 0;
  if (process->isr || process->beam_spread > 0 || process->massive_quarks) {
    *pb = observed->tree_level.at[2][1];
    if (*pb > 0) return KTM_OK;
    return ktm_fail(error, KTM_BAD_INPUT,
                    "with isr, a beam spread or massive quarks the Born cross section is measured "
                    "on 2-parton states, and this sample has none");
  }
  const ktm_electroweak ew = ktm_electroweak_of(process);
  const double s = square(process->energy);
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++) {
    ktm_born born = born_strengths(&ew, s, flavour);
    if (process->flavours >> flavour & 1)
      *pb += KTM_PB_GEV2 * (born.forward + born.backward) / (12 * KTM_PI * s);
  }
  return KTM_OK;
}

ktm_status ktm_rescale(const ktm_scheme_request *request, const ktm_observed *observed,
                       ktm_by_channel *factors, ktm_error *error) {
  const ktm_settings *settings = request->settings;
  if (settings->weighting.rescale == KTM_RESCALE_NONE) return KTM_OK;
  double wanted, total = 0;
  KTM_TRY(ktm_born_cross_section(settings, observed, &wanted, error));
  for (int n = 2; n <= KTM_MAX_PARTONS; n++)
    for (int pairs = 1; pairs <= KTM_MAX_PAIRS; pairs++)
      total += factors->at[n][pairs] * observed->weighted.at[n][pairs];
  if (!(total > 0 && observed->tree_level.at[2][1] > 0))
    return ktm_fail(error, KTM_BAD_INPUT, "there is no inclusive cross section to rescale");
  if (settings->weighting.rescale == KTM_RESCALE_NLO) {
    double mean_energy = exp(observed->born_log_energy / observed->tree_level.at[2][1]);
    KTM_TRY(ktm_nll_check_scale(&request->nll, mean_energy, error));
    wanted *= 1 + ktm_nll_coupling(&request->nll, mean_energy) / KTM_PI;
  }
  for (int n = 2; n <= KTM_MAX_PARTONS; n++)
    for (int pairs = 1; pairs <= KTM_MAX_PAIRS; pairs++)
      factors->at[n][pairs] *= wanted / total;
  return KTM_OK;
}
