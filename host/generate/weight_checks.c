#include "host/generate/weight_checks.h"

#include "host/base/error.h"
#include "host/base/number.h"

#include <math.h>
#include <stdio.h>

/* An effective sample is poor below this share of what it is compared with. */
static const double poor_share = 0.25;
/* Smaller effects on a cross section get no warning. */
static const double tolerance = 0.01;
/* Fewer events above the maximum may be chance. */
static const double fewest_overweights = 20;

/* The second test is for weights so rare that the sample holds none, and its scatter is small. */
static void check_mean_weight(const ktm_sample_info *info, const ktm_summary *summary, double mean,
                              const ktm_monitor *monitor) {
  const double pb = info->normalisation.pb, effective = summary->by_weight[0].effective_events;
  const double error = ktm_mean_weight_error(summary, info->normalisation);
  const bool scatters = effective < poor_share * (double)summary->events && error > tolerance * pb;
  if (!scatters && fabs(mean - pb) <= fmax(4 * error, tolerance * pb)) return;
  char cause[64] = "the largest are too rare to be seen";
  if (scatters)
    snprintf(cause, sizeof cause, "%.0f events count as %.0f", (double)summary->events, effective);
  ktm_warn(monitor,
           "the weights spread so widely that %s. Their mean is %s +- %s pb, for a cross section "
           "of %s pb: the sample is good only where its weights are small. For the rest make more "
           "events, or enhance less",
           cause, ktm_number_rounded(mean, 4).text, ktm_number_rounded(error, 2).text,
           ktm_number_rounded(pb, 4).text);
}

static void check_overweights(const ktm_summary *summary, const ktm_monitor *monitor) {
  const double share = summary->overweight_share;
  if (share > tolerance && share * (double)summary->events > fewest_overweights)
    ktm_warn(monitor,
             "%.2g%% of the cross section is in events above the assumed maximum, which keep the "
             "excess as their weight. Use the weights; do not count events",
             100 * share);
}

static void check_named_weights(const ktm_sample_info *info, const ktm_summary *summary,
                                const ktm_monitor *monitor) {
  const double driving = summary->by_weight[0].effective_events;
  for (int i = 1; i < summary->weight_count; i++)
    if (summary->by_weight[i].effective_events < poor_share * driving)
      ktm_warn(monitor,
               "the weight %s has an effective sample size of only %.0f events, against %.0f; a "
               "run of its own would serve better",
               info->weight_names[i], summary->by_weight[i].effective_events, driving);
}

void ktm_check_weights(const ktm_sample_info *info, const ktm_tally *warm_up, const ktm_tally *run,
                       const ktm_monitor *monitor) {
  if (run->events == 0) return;
  ktm_summary summary;
  ktm_summarise(warm_up, run, &summary);
  if (info->weighted)
    check_mean_weight(info, &summary, run->weight[0] / (double)run->events, monitor);
  else
    check_overweights(&summary, monitor);
  check_named_weights(info, &summary, monitor);
}
