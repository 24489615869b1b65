#include "host/warmup/factor_errors.h"

/* `same_sample`: the parts come from the candidates that set the factors, and move with them. */
static double error_of_sum(const ktm_calibration *calibration, const ktm_by_channel *parts,
                           bool same_sample) {
  const double total = ktm_sum_over_channels(parts);
  if (!calibration->has_factors || total == 0) return 0;
  double values[KTM_REPLICAS];
  for (int k = 0; k < KTM_REPLICAS; k++) {
    const ktm_by_channel moved =
        same_sample ? ktm_channel_product(parts, &calibration->replica[k].weighted) : *parts;
    values[k] = ktm_replica_change(calibration, k, &moved) * ktm_sum_over_channels(&moved) / total;
  }
  return ktm_jackknife_error(values);
}

/* Cuts are taken to keep the same share of a channel for both weights. */
static double error_of_ratio(const ktm_calibration *extra, const ktm_calibration *driving,
                             const ktm_by_channel *parts) {
  const ktm_by_channel above = ktm_calibrated_cross_sections(extra);
  const ktm_by_channel below = ktm_calibrated_cross_sections(driving);
  ktm_by_channel own = {0};
  KTM_FOR_EACH_CHANNEL (n, pairs)
    if (below.at[n][pairs] > 0)
      own.at[n][pairs] = parts->at[n][pairs] * above.at[n][pairs] / below.at[n][pairs];
  double values[KTM_REPLICAS];
  for (int k = 0; k < KTM_REPLICAS; k++)
    values[k] = ktm_replica_change(extra, k, &own) / ktm_replica_change(driving, k, parts);
  return ktm_jackknife_error(values);
}

void ktm_add_factor_errors(const ktm_weighting *weighting, const ktm_model *model, bool weighted,
                           ktm_tally *warm_up) {
  if (!ktm_weighting_needs_warm_up(weighting)) return;
  const ktm_calibration *driving = ktm_weighting_calibration(weighting, 0);
  ktm_warm_up_errors *errors = &warm_up->errors;
  ktm_by_channel parts = {0};
  for (int c = 0; c < model->channel_count; c++)
    parts.at[model->channel[c].partons][model->channel[c].pairs] +=
        ktm_channel_cross_section(&warm_up->channel[c]).pb;
  errors->total = error_of_sum(driving, &parts, errors->stands_alone);
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++) {
    ktm_by_channel row = {0};
    for (int pairs = 0; pairs <= KTM_MAX_PAIRS; pairs++)
      row.at[partons][pairs] = parts.at[partons][pairs];
    errors->by_partons[partons] = error_of_sum(driving, &row, errors->stands_alone);
  }
  for (int i = 1; i < ktm_weighting_count(weighting); i++)
    errors->by_weight[i] = error_of_ratio(ktm_weighting_calibration(weighting, i), driving, &parts);
  /* The unit of unweighted events is the very integral that the factors divide by. */
  if (weighted)
    errors->unit_weight = hypot(errors->unit_weight, error_of_sum(driving, &parts, false));
}
