#include "host/analysis/yoda_bin.h"

#include <math.h>

static ktm_yoda_bin with_sums(double value, double error, const double *sums, size_t count) {
  bool has_x = count > 3;
  return (ktm_yoda_bin){{value, error, error, sums[0], sums[1], has_x ? sums[2] : 0,
                         has_x ? sums[3] : 0, sums[count - 1]}};
}

ktm_yoda_bin ktm_yoda_histogram_bin(const double *sums, size_t count, double volume) {
  return with_sums(sums[0] / volume, sqrt(fmax(sums[1], 0)) / volume, sums, count);
}

/* The weighted mean of the last coordinate, and its standard error. */
ktm_yoda_bin ktm_yoda_profile_bin(const double *sums, size_t count, int axis_count) {
  const double w = sums[0], w2 = sums[1], *y = sums + 2 + 2 * (size_t)axis_count;
  double variance = w * w > w2 ? fabs(y[1] * w - y[0] * y[0]) / (w * w - w2) : NAN;
  return with_sums(w != 0 ? y[0] / w : NAN, sqrt(variance * w2) / fabs(w), sums, count);
}

/* Two shifts in the same direction count once, as the larger. */
ktm_yoda_bin ktm_yoda_estimate_bin(const double *row, size_t sources, size_t total) {
  const double *shifts = row + 1;
  bool has_total = total < sources && !isnan(shifts[2 * total] + shifts[2 * total + 1]);
  double down = 0, up = 0;
  for (size_t i = 0; i < sources; i++) {
    double a = shifts[2 * i], b = shifts[2 * i + 1];
    if (isnan(a) || isnan(b) || (has_total && i != total)) continue;
    down = hypot(down, fmin(0, fmin(a, b)));
    up = hypot(up, fmax(0, fmax(a, b)));
  }
  return (ktm_yoda_bin){{row[0], down, up}};
}
