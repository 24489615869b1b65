#include "host/merging/normalisation.h"

#include "host/process/electroweak.h"

double ktm_massless_born(const ktm_process_settings *process, int flavour) {
  if (!(process->flavours >> flavour & 1)) return 0;
  if (2 * ktm_quark_mass(process, flavour) >= process->energy) return 0;
  const ktm_electroweak ew = ktm_electroweak_of(process);
  const double s = square(process->energy);
  return born_pb(born_strengths(&ew, s, flavour), s);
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
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++)
    *pb += ktm_massless_born(process, flavour);
  return KTM_OK;
}

ktm_status ktm_rescale(const ktm_scheme_request *request, const ktm_observed *observed,
                       ktm_by_channel *factors, ktm_error *error) {
  const ktm_settings *settings = request->settings;
  if (settings->weighting.rescale == KTM_RESCALE_NONE) return KTM_OK;
  double wanted;
  KTM_TRY(ktm_born_cross_section(settings, observed, &wanted, error));
  const ktm_by_channel parts = ktm_channel_product(factors, &observed->weighted);
  const double total = ktm_sum_over_channels(&parts);
  if (!(total > 0 && observed->tree_level.at[2][1] > 0))
    return ktm_fail(error, KTM_BAD_INPUT, "there is no inclusive cross section to rescale");
  if (settings->weighting.rescale == KTM_RESCALE_NLO) {
    double mean_energy = exp(observed->born_log_energy / observed->tree_level.at[2][1]);
    KTM_TRY(ktm_nll_check_scale(&request->nll, mean_energy, error));
    wanted *= 1 + ktm_nll_coupling(&request->nll, mean_energy) / KTM_PI;
  }
  KTM_FOR_EACH_CHANNEL (n, pairs)
    factors->at[n][pairs] *= wanted / total;
  return KTM_OK;
}
