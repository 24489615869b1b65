/* A run's cross section pools the candidates of the warm-up with those of all its shards. The mean
 * of the shards' own summaries would count the warm-up once for each. So a shard states what the
 * run would give if all of it were like this shard; to first order, the mean of that is the run's.
 */
#include "host/analysis/shard_cross_section.h"

#include <math.h>

static double root_of_difference(double a, double b) {
  return sqrt(fmax(0, a * a - b * b));
}

/* A batch's candidates belong to the shard in which it starts. */
static double share_of_candidates(const ktm_manifest *manifest) {
  const uint64_t size = manifest->batch_events;
  uint64_t own =
      ktm_divide_up(manifest->events.end, size) - ktm_divide_up(manifest->events.first, size);
  return (double)own / (double)ktm_divide_up(manifest->total, size);
}

static ktm_cross_section with_candidates_times(const ktm_manifest *manifest, double factor) {
  ktm_tally tally = manifest->tally;
  for (ktm_channel_tally *c = tally.channel; c < tally.channel + KTM_MAX_CHANNELS; c++) {
    const uint64_t candidates = (uint64_t)round(factor * (double)c->candidates);
    const double scale = c->candidates ? (double)candidates / (double)c->candidates : 0;
    c->candidates = candidates;
    c->weight *= scale;
    c->weight2 *= scale;
  }
  ktm_summary summary;
  ktm_summarise(&manifest->warm_up, &tally, &summary);
  return summary.cross_section;
}

static ktm_yoda_cross_section of_first_weight(const ktm_manifest *manifest) {
  const double events = (double)manifest->tally.events / (double)manifest->total;
  const double candidates = share_of_candidates(manifest);
  const ktm_cross_section warm_up = with_candidates_times(manifest, 0);
  const ktm_cross_section run =
      with_candidates_times(manifest, candidates > 0 ? 1 / candidates : 0);
  /* The warm-up enters the run's result with the ratio of their variances. */
  const double shared = warm_up.error_pb > run.error_pb
                            ? run.error_pb * run.error_pb / warm_up.error_pb
                            : run.error_pb;
  return (ktm_yoda_cross_section){
      warm_up.pb + (run.pb - warm_up.pb) * candidates / events, shared,
      root_of_difference(run.error_pb, shared) * sqrt(candidates) / events, events};
}

void ktm_shard_cross_sections(const ktm_manifest *manifest,
                              ktm_yoda_cross_section by_weight[KTM_MAX_WEIGHTS]) {
  /* The errors of the schemes' factors are the same in every shard, and are added last. */
  ktm_manifest sums = *manifest;
  sums.warm_up.errors = (ktm_warm_up_errors){.stands_alone = manifest->warm_up.errors.stands_alone};
  ktm_summary stated, own;
  ktm_summarise(&manifest->warm_up, &manifest->tally, &stated);
  ktm_summarise(&sums.warm_up, &sums.tally, &own);
  const bool is_part = manifest->shard.count > 1 && own.events > 0 && own.cross_section.pb != 0;
  const ktm_yoda_cross_section first =
      is_part ? of_first_weight(&sums) : (ktm_yoda_cross_section){0};
  for (int k = 0; k < KTM_MAX_WEIGHTS; k++) {
    const ktm_cross_section sigma = own.by_weight[k].cross_section;
    const double error = stated.by_weight[k].cross_section.error_pb;
    by_weight[k] = (ktm_yoda_cross_section){sigma.pb, 0, error, 1};
    if (!is_part) continue;
    const double ratio = sigma.pb / own.cross_section.pb;
    const double of_ratio = root_of_difference(sigma.error_pb, ratio * own.cross_section.error_pb);
    const double of_factors = root_of_difference(error, sigma.error_pb);
    by_weight[k] =
        (ktm_yoda_cross_section){first.pb * ratio, hypot(first.shared_error * ratio, of_factors),
                                 hypot(first.own_error * ratio, of_ratio), first.share};
  }
}
