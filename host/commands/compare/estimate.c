/* Errors are propagated to first order through sums over independent events. Those of the
 * warm-up's factors, which no number of events reduces, are added from its jackknife. */
#include "host/commands/compare/estimate.h"

#include <math.h>

ktm_estimate ktm_sample_cross_section(ktm_sample sample) {
  ktm_cross_section cross_section = sample.pass->summary.by_weight[sample.weight].cross_section;
  return (ktm_estimate){cross_section.pb, cross_section.error_pb};
}

/* A negative bin stands for all events. */
static ktm_bin_sums sums_of(const ktm_histograms *set, int weight, size_t histogram, int bin) {
  return bin < 0 ? ktm_histograms_row(set, 0, weight)
                 : ktm_histogram_bin(set, &set->booked[histogram], bin, weight).sums;
}

static ktm_by_channel parts_of(ktm_sample sample, size_t histogram, int bin) {
  ktm_by_channel parts = {0};
  ktm_histograms channel;
  KTM_FOR_EACH_CHANNEL (n, pairs)
    if (ktm_pass_channel(sample.pass, n, pairs, &channel))
      parts.at[n][pairs] = sums_of(&channel, sample.weight, histogram, bin).moment[KTM_SUM_W];
  return parts;
}

/* Multiplies each value by a power of what that replica's factors do to the bin. */
static void apply_replicas(ktm_sample sample, size_t histogram, int bin, int power,
                           double values[KTM_REPLICAS]) {
  const ktm_calibration *calibration = &sample.pass->calibrations[sample.weight];
  const ktm_by_channel in = parts_of(sample, histogram, bin), all = parts_of(sample, 0, -1);
  for (int k = 0; k < KTM_REPLICAS; k++)
    values[k] *= pow(
        ktm_replica_change(calibration, k, &in) / ktm_replica_change(calibration, k, &all), power);
}

/* Relative: of a bin, or of its ratio to that of a reference in the same pass. */
static double factor_error(ktm_sample sample, const ktm_sample *reference, size_t histogram,
                           int bin) {
  if (!sample.pass->calibrations) return 0;
  double values[KTM_REPLICAS];
  for (int k = 0; k < KTM_REPLICAS; k++)
    values[k] = 1;
  apply_replicas(sample, histogram, bin, 1, values);
  if (reference) apply_replicas(*reference, histogram, bin, -1, values);
  /* A replica may lose the one channel that fills a bin. */
  return fmin(ktm_jackknife_error(values), 1);
}

ktm_bin ktm_sample_bin(ktm_sample sample, size_t histogram, int bin) {
  const ktm_histograms *set = sample.pass->histograms;
  ktm_bin result = ktm_histogram_bin(set, &set->booked[histogram], bin, sample.weight);
  result.error = hypot(result.error, result.value * factor_error(sample, NULL, histogram, bin));
  return result;
}

static ktm_estimate independent_ratio(ktm_estimate a, ktm_estimate b) {
  double ratio = b.value != 0 ? a.value / b.value : NAN;
  return (ktm_estimate){ratio, hypot(a.error, ratio * b.error) / fabs(b.value)};
}

/* Sums over some events of a weight w and of the first weight v. */
typedef struct {
  double w, v, ww, wv, vv;
} paired_sums;

static paired_sums paired_sums_of(ktm_sample sample, size_t histogram, int bin) {
  const ktm_pass *pass = sample.pass;
  ktm_bin_sums w = sums_of(pass->histograms, sample.weight, histogram, bin);
  ktm_bin_sums v = sums_of(pass->histograms, 0, histogram, bin);
  ktm_bin_sums excess = sums_of(pass->excess, sample.weight, histogram, bin);
  return (paired_sums){w.moment[KTM_SUM_W], v.moment[KTM_SUM_W], w.moment[KTM_SUM_W2],
                       pass->unit_weight * w.moment[KTM_SUM_W] + excess.moment[KTM_SUM_W],
                       v.moment[KTM_SUM_W2]};
}

/* The sum of (a w - b v)^2. */
static double spread(paired_sums sums, double a, double b) {
  return a * a * sums.ww - 2 * a * b * sums.wv + b * b * sums.vv;
}

ktm_estimate ktm_cross_section_ratio(ktm_sample sample, ktm_sample reference) {
  if (sample.pass != reference.pass)
    return independent_ratio(ktm_sample_cross_section(sample), ktm_sample_cross_section(reference));
  if (sample.weight == reference.weight) return (ktm_estimate){1, 0};
  paired_sums all = paired_sums_of(sample, 0, -1);
  double ratio = all.w / all.v;
  return (ktm_estimate){ratio, hypot(sqrt(fmax(0, spread(all, 1, ratio))) / all.v,
                                     ratio * sample.pass->warm_up_errors.by_weight[sample.weight])};
}

ktm_estimate ktm_bin_ratio(ktm_sample sample, ktm_sample reference, size_t histogram, int bin) {
  ktm_bin a = ktm_sample_bin(sample, histogram, bin), b = ktm_sample_bin(reference, histogram, bin);
  ktm_estimate ratio =
      independent_ratio((ktm_estimate){a.value, a.error}, (ktm_estimate){b.value, b.error});
  if (sample.pass != reference.pass || isnan(ratio.value)) return ratio;
  if (sample.weight == reference.weight || a.value == 0) return (ktm_estimate){ratio.value, 0};
  /* Each event moves the logarithm of the ratio through the totals, and those in the bin also
   * through the bin. Particles are counted as independent, as in the histograms' own errors. */
  paired_sums in = paired_sums_of(sample, histogram, bin), all = paired_sums_of(sample, 0, -1);
  double variance = spread(all, 1 / all.w, 1 / all.v);
  if (sample.pass->histograms->booked[histogram].quantity->kind == KTM_OF_PARTICLE)
    variance += spread(in, 1 / in.w, 1 / in.v);
  else
    variance +=
        spread(in, 1 / in.w - 1 / all.w, 1 / in.v - 1 / all.v) - spread(in, 1 / all.w, 1 / all.v);
  const double error =
      hypot(sqrt(fmax(0, variance)), factor_error(sample, &reference, histogram, bin));
  return (ktm_estimate){ratio.value, fabs(ratio.value) * error};
}
