#include "host/merging/calibration.h"

#include "host/merging/normalisation.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

bool ktm_needs_calibration(const ktm_scheme_request *request) {
  return request->scheme->settle || request->settings->weighting.rescale != KTM_RESCALE_NONE;
}

static void observe(ktm_observed *observed, const ktm_hard_event *event, int pairs, bool is_born,
                    double ratio) {
  const double tree_level = event->weight / event->scheme_weight;
  observed->tree_level.at[event->partons][pairs] += tree_level;
  observed->weighted.at[event->partons][pairs] += event->weight * ratio;
  if (is_born) observed->born_log_energy += tree_level * log(event->energy);
}

void ktm_calibration_add(ktm_calibration *calibration, const ktm_hard_event *event,
                         const double *ratios, int weight) {
  const int pairs = quark_pairs_in(event->id, event->partons);
  KTM_ASSERT(event->partons >= calibration->born_partons && event->partons <= KTM_MAX_PARTONS &&
             pairs <= KTM_MAX_PAIRS);
  const bool is_born = event->partons == calibration->born_partons;
  const double ratio = ratios[weight];
  observe(&calibration->observed, event, pairs, is_born, ratio);
  if (calibration->has_factors)
    observe(&calibration->group[event->candidate % KTM_REPLICAS], event, pairs, is_born, ratio);
  if (ratios[0] == 0)
    calibration->uncovered.at[event->partons][pairs] += event->weight * fabs(ratio);
  calibration->was_invalid |= !isfinite(ratio) || (weight == 0 && ratio < 0);
}

static ktm_status find_factors(const ktm_scheme_request *request, const ktm_observed *observed,
                               ktm_by_channel *factors, ktm_error *error) {
  KTM_FOR_EACH_CHANNEL (n, pairs)
    factors->at[n][pairs] = 1;
  if (request->scheme->settle) KTM_TRY(request->scheme->settle(request, observed, factors, error));
  return ktm_rescale(request, observed, factors, error);
}

static double without(double all, double group) {
  return (all - group) * KTM_REPLICAS / (KTM_REPLICAS - 1);
}

static void settle_replica(ktm_calibration *calibration, const ktm_scheme_request *request, int k) {
  const ktm_observed *all = &calibration->observed, *group = &calibration->group[k];
  ktm_observed rest = {.born_log_energy = without(all->born_log_energy, group->born_log_energy)};
  KTM_FOR_EACH_CHANNEL (n, pairs) {
    rest.tree_level.at[n][pairs] =
        without(all->tree_level.at[n][pairs], group->tree_level.at[n][pairs]);
    rest.weighted.at[n][pairs] = without(all->weighted.at[n][pairs], group->weighted.at[n][pairs]);
  }
  ktm_by_channel factors;
  /* A replica may fall just beyond what the scheme accepts. */
  if (find_factors(request, &rest, &factors, NULL) != KTM_OK) factors = calibration->factors;
  KTM_FOR_EACH_CHANNEL (n, pairs) {
    const double weighted = all->weighted.at[n][pairs], factor = calibration->factors.at[n][pairs];
    const double left = weighted != 0 ? rest.weighted.at[n][pairs] / weighted : 1;
    calibration->replica[k].weighted.at[n][pairs] = left;
    /* A channel that only this group has seen is not known at all. */
    calibration->replica[k].factors.at[n][pairs] =
        left != 0 && factor != 0 ? factors.at[n][pairs] / factor : 0;
  }
}

ktm_status ktm_calibration_settle(ktm_calibration *calibration, const ktm_scheme_request *request,
                                  ktm_error *error) {
  if (calibration->was_invalid)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "a weight must be finite, and must not be negative if the events follow it");
  KTM_TRY(find_factors(request, &calibration->observed, &calibration->factors, error));
  for (int k = 0; k < KTM_REPLICAS && calibration->has_factors; k++)
    settle_replica(calibration, request, k);
  return KTM_OK;
}

ktm_by_channel ktm_calibrated_cross_sections(const ktm_calibration *calibration) {
  return ktm_channel_product(&calibration->factors, &calibration->observed.weighted);
}

double ktm_replica_change(const ktm_calibration *calibration, int replica,
                          const ktm_by_channel *parts) {
  KTM_ASSERT(replica >= 0 && replica < KTM_REPLICAS);
  const double total = ktm_sum_over_channels(parts);
  if (!calibration->has_factors || total == 0) return 1;
  const ktm_by_channel changed = ktm_channel_product(parts, &calibration->replica[replica].factors);
  return ktm_sum_over_channels(&changed) / total;
}

double ktm_jackknife_error(const double values[KTM_REPLICAS]) {
  return sqrt(gsl_stats_tss(values, 1, KTM_REPLICAS) * (KTM_REPLICAS - 1) / KTM_REPLICAS);
}
