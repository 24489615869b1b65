/* Random settings from the whole range: no NaN, no hang, and what is conserved stays so.
 * KTM_PROPERTY_CASES=FIRST,END tries other cases than those of CI. */
#include "tests/run/runs.h"

#include <criterion/criterion.h>
#include <gsl/gsl_rng.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  char flags[1024];
  gsl_rng *random;
  int min_partons, max_partons;
  uint64_t events;
} trial;

__attribute__((format(printf, 2, 3))) static void add(trial *t, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(t->flags + strlen(t->flags), sizeof t->flags - strlen(t->flags), format, arguments);
  va_end(arguments);
}

static bool one_in(trial *t, unsigned long n) {
  return gsl_rng_uniform_int(t->random, n) == 0;
}

/* Flat in the logarithm, with extra weight on the ends. */
static double between(trial *t, double low, double high) {
  double place = fmin(1, fmax(0, 1.2 * gsl_rng_uniform(t->random) - 0.1));
  return low * pow(high / low, place);
}

#define PICK(t, ...)                                                                               \
  ((const char *[]){__VA_ARGS__})[gsl_rng_uniform_int(                                             \
      (t)->random, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

static void choose_settings(trial *t) {
  double energy = between(t, 10, 1e4);
  /* The merging scale stays above the shower's cut-off. */
  double y_ini = between(t, fmax(1e-5, pow(1.3 / energy, 2)), 0.3);
  t->max_partons = 2 + (int)gsl_rng_uniform_int(t->random, 5);
  t->min_partons = one_in(t, 5) ? 2 + (int)gsl_rng_uniform_int(t->random, t->max_partons - 1) : 2;
  add(t, "--energy %.6g --y-ini %.6g --min-partons %d --max-partons %d --seed %lu", energy, y_ini,
      t->min_partons, t->max_partons, gsl_rng_get(t->random));
  if (one_in(t, 3))
    add(t, " --isr --scheme %s", PICK(t, "matched", "ckkw", "ckkw-cmw"));
  else
    add(t, " --scheme %s", PICK(t, "matched", "matched", "ckkw", "ckkw-highest", "apacic"));
  if (one_in(t, 5)) add(t, " --no-shower");
  if (one_in(t, 5)) add(t, " --weighted");
  if (one_in(t, 5)) add(t, " --beam-spread %.3g", between(t, 1e-4, 0.05));
  if (one_in(t, 3)) add(t, " --massive-quarks %s", PICK(t, "b", "b,c"));
  if (one_in(t, 5)) add(t, " --flavours %s", PICK(t, "b", "c,b", "u"));
  if (one_in(t, 5)) add(t, " --polarisation=%s", PICK(t, "-0.8,0.3", "1,-1"));
  if (one_in(t, 3)) add(t, " --weights %s", PICK(t, "mur=2,mur=0.5", "alpha-s=0.125"));
  if (one_in(t, 5)) add(t, " --highest-multiplicity");
  if (one_in(t, 5)) add(t, " --alpha-s-loops 1");
  if (one_in(t, 4)) add(t, " --precision mixed");
  add(t, " --normalisation-error 0.1 --events 1000 --threads 1");
}

static const char *flaw_in_particles(const ktm_event *event) {
  const double energy = event->beam_energy[0] + event->beam_energy[1];
  ktm_momentum rest = {energy, 0, 0, event->beam_energy[0] - event->beam_energy[1]};
  long flavour = 0, colour = 0;
  for (const ktm_particle *p = event->particles; p < event->particles + event->particle_count;
       p++) {
    const ktm_momentum k = p->momentum;
    double shell = sqrt(k.px * k.px + k.py * k.py + k.pz * k.pz + p->mass * p->mass);
    if (!(k.e > 0 && fabs(k.e - shell) < 1e-9 * energy)) return "a particle is off its shell";
    rest = (ktm_momentum){rest.e - k.e, rest.px - k.px, rest.py - k.py, rest.pz - k.pz};
    if (abs(p->id) <= 5) flavour += (p->id > 0 ? 1 : -1) * (1L << 8 * abs(p->id));
    colour += (long)p->colour * p->colour - (long)p->anticolour * p->anticolour;
    if (p->id == 21 && p->colour == p->anticolour) return "a gluon is a colour singlet";
  }
  if (!(fabs(rest.e) + fabs(rest.px) + fabs(rest.py) + fabs(rest.pz) < 1e-9 * energy))
    return "momentum is not conserved";
  if (flavour != 0) return "flavour is not conserved";
  return colour != 0 ? "a colour line is open" : NULL;
}

static const char *flaw_in(const trial *t, const ktm_event *event) {
  if (!(event->weights[0] > 0)) return "the weight is not positive";
  for (int i = 0; i < event->weight_count; i++)
    if (!isfinite(event->weights[i])) return "a weight is not finite";
  if (event->hard_count < t->min_partons || event->hard_count > t->max_partons)
    return "the multiplicity is out of range";
  if (!(event->scale > 0 && isfinite(event->scale) && event->alpha_s > 0 && event->alpha_s < 2))
    return "the scale or the coupling is absurd";
  return flaw_in_particles(event);
}

static ktm_status inspect(void *context, const ktm_event *events, size_t count, ktm_error *error) {
  trial *t = context;
  for (const ktm_event *event = events; event < events + count; event++, t->events++) {
    const char *flaw = flaw_in(t, event);
    if (!flaw) continue;
    snprintf(error->message, sizeof error->message, "event %d: %s", (int)event->number, flaw);
    return KTM_FAILED;
  }
  return KTM_OK;
}

/* False for settings that are rightly refused: no phase space, or a negative jet rate in apacic. */
static bool try_case(unsigned long index) {
  trial t = {.random = gsl_rng_alloc(gsl_rng_mt19937)};
  gsl_rng_set(t.random, index + 1);
  choose_settings(&t);
  gsl_rng_free(t.random);
  /* Told first, so that a hang names its case. */
  if (getenv("KTM_PROPERTY_CASES")) fprintf(stderr, "case %lu: %s\n", index, t.flags);
  outcome got = run_with(t.flags, &(ktm_run_options){.take_events = inspect, .context = &t}, NULL);
  const char *cause = got.error.message;
  if (got.status == KTM_BAD_INPUT &&
      (strstr(cause, "no events to make") || strstr(cause, "is negative")))
    return false;
  cr_expect_eq(got.status, KTM_OK, "case %lu, %s: %s", index, t.flags, got.error.message);
  if (got.status != KTM_OK) return true;
  ktm_cross_section total = got.result.summary.cross_section;
  cr_expect(t.events == 1000 && total.pb > 0 && isfinite(total.pb) && total.error_pb < total.pb,
            "case %lu, %s: %g +- %g pb", index, t.flags, total.pb, total.error_pb);
  return true;
}

Test(properties, hold_for_random_settings, .timeout = 600) {
  unsigned long first = 0, end = 6, with_events = 0;
  char *range = getenv("KTM_PROPERTY_CASES");
  if (range) {
    first = strtoul(range, &range, 10);
    end = *range ? strtoul(range + 1, NULL, 10) : first + 1;
  }
  for (unsigned long index = first; index < end; index++)
    with_events += try_case(index);
  cr_expect_gt(2 * with_events, end - first, "most cases have phase space");
}
