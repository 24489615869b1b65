/* Random settings from the whole range: no NaN, no hang, and what is conserved stays so. */
#include "tests/support/drawn_flags.h"
#include "tests/support/runs.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  drawn_flags flags;
  int min_partons, max_partons;
  uint64_t events;
} trial;

static void choose_settings(trial *t) {
  drawn_flags *f = &t->flags;
  double energy = between(f, 10, 1e4);
  /* The merging scale stays above the shower's cut-off. */
  double y_ini = between(f, fmax(1e-5, pow(1.3 / energy, 2)), 0.3);
  t->max_partons = 2 + (int)gsl_rng_uniform_int(f->random, 5);
  t->min_partons = one_in(f, 5) ? 2 + (int)gsl_rng_uniform_int(f->random, t->max_partons - 1) : 2;
  add_flags(f, "--energy %.6g --y-ini %.6g --min-partons %d --max-partons %d --seed %lu", energy,
            y_ini, t->min_partons, t->max_partons, gsl_rng_get(f->random));
  if (one_in(f, 3))
    add_flags(f, " --isr --scheme %s", PICK(f, "matched", "ckkw", "ckkw-cmw"));
  else
    add_flags(f, " --scheme %s", PICK(f, "matched", "matched", "ckkw", "ckkw-highest", "apacic"));
  if (one_in(f, 5)) add_flags(f, " --no-shower");
  if (one_in(f, 5)) add_flags(f, " --weighted");
  if (one_in(f, 5)) add_flags(f, " --beam-spread %.3g", between(f, 1e-4, 0.05));
  if (one_in(f, 3)) add_flags(f, " --massive-quarks %s", PICK(f, "b", "b,c"));
  if (one_in(f, 5)) add_flags(f, " --flavours %s", PICK(f, "b", "c,b", "u"));
  if (one_in(f, 5)) add_flags(f, " --polarisation=%s", PICK(f, "-0.8,0.3", "1,-1"));
  if (one_in(f, 3)) add_flags(f, " --weights %s", PICK(f, "mur=2,mur=0.5", "alpha-s=0.125"));
  if (one_in(f, 5)) add_flags(f, " --highest-multiplicity");
  if (one_in(f, 5)) add_flags(f, " --alpha-s-loops 1");
  if (one_in(f, 4)) add_flags(f, " --precision mixed");
  add_flags(f, " --normalisation-error 0.1 --events 1000 --threads 1");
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
  trial t = {.flags.random = random_for_case(index)};
  choose_settings(&t);
  gsl_rng_free(t.flags.random);
  /* Told first, so that a hang names its case. */
  if (getenv("KTM_PROPERTY_CASES")) fprintf(stderr, "case %lu: %s\n", index, t.flags.text);
  outcome got =
      run_with(t.flags.text, &(ktm_run_options){.take_events = inspect, .context = &t}, NULL);
  const char *cause = got.error.message;
  if (got.status == KTM_BAD_INPUT &&
      (strstr(cause, "no events to make") || strstr(cause, "is negative")))
    return false;
  cr_expect_eq(got.status, KTM_OK, "case %lu, %s: %s", index, t.flags.text, got.error.message);
  if (got.status != KTM_OK) return true;
  ktm_cross_section total = got.result.summary.cross_section;
  cr_expect(t.events == 1000 && total.pb > 0 && isfinite(total.pb) && total.error_pb < total.pb,
            "case %lu, %s: %g +- %g pb", index, t.flags.text, total.pb, total.error_pb);
  return true;
}

Test(properties, hold_for_random_settings, .timeout = 600) {
  const case_range cases = cases_to_try(6);
  unsigned long with_events = 0;
  for (unsigned long index = cases.first; index < cases.end; index++)
    with_events += try_case(index);
  cr_expect_gt(2 * with_events, cases.end - cases.first, "most cases have phase space");
}
