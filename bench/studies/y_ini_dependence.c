/* How much showered events depend on y_ini and on the highest multiplicity N.
 *
 *     y_ini_dependence [b] [flags of ktmerge run]     such as --scheme ckkw or --events 4M
 *
 * With `b`, jet rates count only events whose b quarks couple to the boson. `--flavours b` alone
 * also keeps a hard g -> b bbar, and which of those are hard depends on y_ini.
 */
#include "bench/studies/sample.h"
#include "kernels/math/constant.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { Y_INIS = 3, RATES = 4, CUTS = 26, FIRST_CUT = -35 }; /* cuts in tenths of log10 y */
static const int y_ini_tenths[Y_INIS] = {-20, -24, -30};
#define LEAST_RATE 0.02

typedef struct {
  int y_ini; /* as a place among the cuts */
  bool only_bottom;
  double cut[CUTS];
  weight_sum all, rate[CUTS][RATES], hard_rate[CUTS][RATES];
  weight_sum gained, lost; /* a jet at y_ini, in the shower */
  ktm_summary summary;
} sample;

static void add_rates(const sample *s, const ktm_jet_steps *steps, double weight,
                      weight_sum rates[CUTS][RATES]) {
  for (int cut = 0; cut < CUTS; cut++) {
    int jets = ktm_jets_at(steps, s->cut[cut]);
    if (jets - 2 < RATES) add_weight(&rates[cut][jets - 2], weight);
  }
}

static void fill(void *context, const ktm_event *event) {
  sample *s = context;
  if (s->only_bottom && abs(event->hard[0].id) != KTM_BOTTOM) return;
  double weight = event->weights[0];
  ktm_jet_steps after = durham_steps(event->particles, event->particle_count);
  ktm_jet_steps before = durham_steps(event->hard, event->hard_count);
  add_weight(&s->all, weight);
  add_rates(s, &after, weight, s->rate);
  add_rates(s, &before, weight, s->hard_rate);
  int change = ktm_jets_at(&after, s->cut[s->y_ini]) - ktm_jets_at(&before, s->cut[s->y_ini]);
  if (change) add_weight(change > 0 ? &s->gained : &s->lost, weight);
}

/* Events with many partons cost the most, so there are fewer of them, with larger weights. */
static void run(user_flags user, int y_ini, int max_partons, sample *s) {
  char card[100];
  (void)snprintf(card, sizeof card,
                 "events: 2M\ny-ini: 10^%.1f\nmax-partons: %d\nseed: %d\nenhance: %s\n",
                 y_ini_tenths[y_ini] / 10.0, max_partons, 10 * max_partons + y_ini,
                 max_partons == 6 ? "5=0.5,6=0.1" : "5=0.5");
  s->y_ini = y_ini_tenths[y_ini] - FIRST_CUT;
  for (int cut = 0; cut < CUTS; cut++)
    s->cut[cut] = pow(10, (FIRST_CUT + cut) / 10.0);
  s->summary = visit_sample(user, card, fill, s);
}

static estimate rate_of(const sample *s, int cut, int rate) {
  return fraction_of(s->rate[cut][rate], s->all);
}

/* In per cent of the mean over the three. */
static estimate distance_from_mean(const sample *samples, int which, int cut, int rate,
                                   double *mean) {
  double variance = 0;
  *mean = 0;
  for (int i = 0; i < Y_INIS; i++) {
    estimate r = rate_of(&samples[i], cut, rate);
    *mean += r.value / Y_INIS;
    variance += pow(((i == which) - 1.0 / Y_INIS) * r.error, 2);
  }
  double value = rate_of(&samples[which], cut, rate).value;
  return (estimate){100 * (value / *mean - 1), 100 * sqrt(variance) / *mean};
}

typedef struct {
  estimate size;
  int cut, y_ini;
} worst_case;

static void keep_worst(worst_case *worst, estimate size, int cut, int y_ini) {
  if (fabs(size.value) > fabs(worst->size.value)) *worst = (worst_case){size, cut, y_ini};
}

static void print_worst(const char *title, const worst_case worst[RATES]) {
  printf("%s\n", title);
  for (int rate = 0; rate < RATES; rate++)
    printf("  R%d  %+5.1f%% +- %.1f at log10 y_cut = %.1f, log10 y_ini = %.1f\n", rate + 2,
           worst[rate].size.value, worst[rate].size.error, (FIRST_CUT + worst[rate].cut) / 10.0,
           y_ini_tenths[worst[rate].y_ini] / 10.0);
}

static void report_rates(const sample *samples) {
  worst_case worst[RATES] = {0};
  printf("Mean rate, and per cent from it for y_ini = 10^-2, 10^-2.4, 10^-3\nlog10 y");
  for (int rate = 0; rate < RATES; rate++)
    printf("%10s%d%16s", "R", rate + 2, "");
  for (int cut = 0; cut < CUTS; cut++) {
    printf("\n%7.1f", (FIRST_CUT + cut) / 10.0);
    for (int rate = 0; rate < RATES; rate++)
      for (int i = 0; i < Y_INIS; i++) {
        double mean;
        estimate distance = distance_from_mean(samples, i, cut, rate, &mean);
        if (!(mean > LEAST_RATE)) break;
        if (i == 0) printf("%9.4f", mean);
        printf(" %+5.1f", distance.value);
        keep_worst(&worst[rate], distance, cut, i);
      }
  }
  print_worst("\nLargest distance from the mean", worst);
}

static void report_multiplicity(const sample *six, const sample *five) {
  worst_case worst[RATES] = {0};
  for (int i = 0; i < Y_INIS; i++)
    for (int cut = 0; cut < CUTS; cut++)
      for (int rate = 0; rate < RATES; rate++) {
        estimate ratio = ratio_of(rate_of(&five[i], cut, rate), rate_of(&six[i], cut, rate));
        if (rate_of(&six[i], cut, rate).value > LEAST_RATE)
          keep_worst(&worst[rate], (estimate){100 * (ratio.value - 1), 100 * ratio.error}, cut, i);
      }
  print_worst("Largest change from N = 6 to N = 5", worst);
}

/* The share of the events with y23 in the bin above a cut, over that in the other two samples. */
static estimate y23_over_others(const sample *samples, int which, int cut) {
  weight_sum bin[2] = {0}, all[2] = {0};
  for (int i = 0; i < Y_INIS; i++) {
    const sample *s = &samples[i];
    bin[i != which].sum += s->rate[cut + 1][0].sum - s->rate[cut][0].sum;
    bin[i != which].squares += s->rate[cut + 1][0].squares - s->rate[cut][0].squares;
    all[i != which].sum += s->all.sum;
    all[i != which].squares += s->all.squares;
  }
  return ratio_of(fraction_of(bin[0], all[0]), fraction_of(bin[1], all[1]));
}

static void report_migration(const sample *s) {
  printf("log10 y_ini = %.1f: the shower adds a jet there in %.1f%% of events, and takes one in "
         "%.1f%%\n",
         (FIRST_CUT + s->y_ini) / 10.0, 100 * s->gained.sum / s->all.sum,
         100 * s->lost.sum / s->all.sum);
  for (int cut = CUTS - 1; cut > s->y_ini; cut -= 5) {
    printf("  at log10 y_cut = %.1f it changes", (FIRST_CUT + cut) / 10.0);
    for (int rate = 0; rate < RATES; rate++)
      if (s->hard_rate[cut][rate].sum > LEAST_RATE * s->all.sum)
        printf("  R%d by %+.1f%%", rate + 2,
               100 * (s->rate[cut][rate].sum / s->hard_rate[cut][rate].sum - 1));
    printf("\n");
  }
}

static void ignore(void *context, const ktm_event *event) {
  (void)context;
  (void)event;
}

static void report_samples(const sample *six, const sample *five, double born) {
  printf("log10 y_ini  sigma/Born (N = 6, 5)    step in y23\n");
  for (int i = 0; i < Y_INIS; i++) {
    const sample *s = &six[i];
    /* The larger of two: between the bins that touch y_ini, and, as migration smears a step,
     * between their neighbours. */
    estimate step =
        ratio_of(y23_over_others(six, i, s->y_ini + 1), y23_over_others(six, i, s->y_ini - 2));
    estimate near =
        ratio_of(y23_over_others(six, i, s->y_ini), y23_over_others(six, i, s->y_ini - 1));
    if (fabs(near.value - 1) > fabs(step.value - 1)) step = near;
    printf("%11.1f  %.3f  %.3f +- %.3f  %+5.1f%% +- %.1f\n", y_ini_tenths[i] / 10.0,
           s->summary.cross_section.pb / born, five[i].summary.cross_section.pb / born,
           s->summary.cross_section.error_pb / born, 100 * (step.value - 1), 100 * step.error);
  }
}

int main(int count, char **arguments) {
  const bool only_bottom = count > 1 && strcmp(arguments[1], "b") == 0;
  const int skipped = only_bottom ? 2 : 1;
  user_flags user = {count - skipped, (const char *const *)arguments + skipped};
  static sample six[Y_INIS], five[Y_INIS];
  for (int i = 0; i < Y_INIS; i++) {
    six[i].only_bottom = five[i].only_bottom = only_bottom;
    run(user, i, 6, &six[i]);
    run(user, i, 5, &five[i]);
  }
  ktm_summary born =
      visit_sample(user, "max-partons: 2\nrescale: born\nno-shower: true\n", ignore, NULL);
  report_rates(six);
  report_multiplicity(six, five);
  report_samples(six, five, born.cross_section.pb);
  for (int i = 0; i < Y_INIS; i++)
    report_migration(&six[i]);
  return 0;
}
