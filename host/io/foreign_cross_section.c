/* The Les Houches accord (hep-ph/0109068) has weights in pb for the strategies 1 and 4, and in any
 * unit for 2 and 3, where <init> must state the cross section. Programs depart from it:
 *
 *   MadGraph  may make the sum of the weights the cross section, or each weight 1, under strategy 4
 *   POWHEG    may state "-1 -1", or a cross section that includes its suppression factor
 *   Sherpa    states "1 1" under strategy 3, and has weights in pb for a number of trials */
#include "host/io/foreign_cross_section.h"

#include "host/base/error.h"
#include "host/event/tally.h"

#include <math.h>

static bool is_placeholder(ktm_cross_section stated) {
  return stated.pb == 0 || (fabs(stated.pb) == 1 && fabs(stated.error_pb) == 1) ||
         (stated.pb == -1 && stated.error_pb == 0);
}

void ktm_foreign_add_process(ktm_foreign_cross_section *file, double pb, double error_pb) {
  file->placeholder = (file->processes++ == 0 || file->placeholder) &&
                      is_placeholder((ktm_cross_section){pb, error_pb});
  ktm_add_cross_section(&file->stated, (ktm_cross_section){pb, error_pb});
}

void ktm_foreign_set_strategy(ktm_foreign_cross_section *file, double strategy) {
  /* Under strategy 1 each process has a mean of its own, and a file does not tell their mixture. */
  file->weights_in_pb = fabs(strategy) == 4 || (fabs(strategy) == 1 && file->processes == 1);
  file->placeholder |= file->processes == 0 ||
                       (file->weights_in_pb && file->stated.pb == 1 && file->stated.error_pb == 0);
  if (file->placeholder) file->stated = (ktm_cross_section){0};
}

void ktm_foreign_state_total(ktm_foreign_cross_section *file, ktm_cross_section total) {
  if (is_placeholder(total) || (file->placeholder && total.pb == 1)) return;
  file->stated = (ktm_cross_section){total.pb, fmax(total.error_pb, 0)};
  file->placeholder = false;
}

void ktm_foreign_add_event(ktm_foreign_cross_section *file, double weight, double trials) {
  file->events++;
  file->groups += trials > 0;
  file->trials += trials;
  file->sum += weight;
  file->sum_of_squares += weight * weight;
  file->beyond_unit_weights |= fabs(weight) != 1 && weight != 0;
}

/* The sum of the weights divided by `count`, and its error as a sum over `draws`. */
static ktm_cross_section weights_over(const ktm_foreign_cross_section *file, double count,
                                      double draws) {
  const double variance = file->sum_of_squares - file->sum * file->sum / draws;
  const ktm_cross_section mean = {file->sum / count, sqrt(fmax(0, variance)) / count};
  return isfinite(mean.pb + mean.error_pb) ? mean : (ktm_cross_section){0};
}

static ktm_cross_section mean_over(const ktm_foreign_cross_section *file, double count) {
  return weights_over(file, count, count);
}

ktm_cross_section ktm_foreign_mean_weight(const ktm_foreign_cross_section *file) {
  return mean_over(file, file->events);
}

ktm_cross_section ktm_foreign_total(const ktm_foreign_cross_section *file) {
  return file->placeholder && file->beyond_unit_weights ? mean_over(file, file->trials)
                                                        : file->stated;
}

bool ktm_cross_sections_agree(ktm_cross_section a, ktm_cross_section b) {
  return fabs(a.pb - b.pb) <= 5 * hypot(a.error_pb, b.error_pb) + 0.01 * fabs(b.pb);
}

double ktm_foreign_pb_per_weight(const ktm_foreign_cross_section *file) {
  const ktm_cross_section total = ktm_foreign_total(file), mean = ktm_foreign_mean_weight(file);
  const bool sum_is_total = fabs(file->sum - total.pb) < 0.01 * fabs(total.pb);
  if (file->weights_in_pb && file->beyond_unit_weights && file->trials == file->events &&
      !sum_is_total && ktm_cross_sections_agree(mean, total))
    return 1;
  /* Headers are often rounded to five digits. */
  const double factor = total.pb / mean.pb;
  return factor > 0 && isfinite(factor) && fabs(factor - 1) > 1e-4 ? factor : 1;
}

static bool weights_fit_stated(const ktm_foreign_cross_section *file) {
  return ktm_cross_sections_agree(mean_over(file, file->trials), file->stated) ||
         ktm_cross_sections_agree(mean_over(file, file->groups), file->stated) ||
         ktm_cross_sections_agree(weights_over(file, 1, file->groups), file->stated);
}

void ktm_foreign_warn_of_doubts(const ktm_foreign_cross_section *file, const char *path,
                                const ktm_monitor *monitor) {
  const ktm_cross_section mean = mean_over(file, file->trials);
  if (file->events == 0) return;
  if (file->placeholder && !file->beyond_unit_weights)
    ktm_warn(
        monitor,
        "%s: its cross section is unknown: its header has a placeholder, and its weights are 1",
        path);
  else if (file->placeholder && !file->weights_in_pb)
    ktm_warn(monitor,
             "%s: its header has a placeholder, so the mean weight, %g, is taken as the cross "
             "section in pb, although its weighting strategy does not promise that",
             path, mean.pb);
  else if (!file->placeholder && file->weights_in_pb && file->beyond_unit_weights &&
           !weights_fit_stated(file))
    ktm_warn(monitor,
             "%s: it states a cross section of %g pb, which is taken, but its mean weight is %g +- "
             "%.2g pb; if the events were biased on purpose, the mean weight is right",
             path, file->stated.pb, mean.pb, mean.error_pb);
}
