/* Random combinations of settings give the cross section that another route gives, or a warning
 * that names that fault, or they are refused.
 *
 * The plain run, which is inclusive and unweighted, must give the textbook's Born cross section.
 * The run that is enhanced, weighted or cut must give the plain one's slice. */
#include "tests/support/born.h"
#include "tests/support/drawn_flags.h"
#include "tests/support/statistics.h"
#include "tests/support/watched_run.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A long search makes thousands of comparisons. */
static const double largest_pull = 4.5;
/* What goes without a warning: docs/warnings.md. */
static const double total_tolerance = 0.1, missing_tolerance = 0.02;

typedef struct {
  drawn_flags physics, sampling;
  double y_ini, born;
  int min_partons, max_partons;
  bool has_cuts;
  jet_slice slice;
} combination;

typedef enum { AGREES, WARNS, IS_REFUSED, VERDICTS } verdict;

static double draw_beams(combination *c, double energy, bool radiates) {
  drawn_flags *f = &c->physics;
  born_process process = {.massive = true};
  if (one_in(f, 5)) {
    process.flavour = 2 + (int)gsl_rng_uniform_int(f->random, 4);
    add_flags(f, " --flavours %c", " duscb"[process.flavour]);
  }
  if (one_in(f, 5)) add_flags(f, " --polarisation=%g,0", process.polarisation = -0.8);
  if (one_in(f, 3)) add_flags(f, " --massive-quarks %s", PICK(f, "b", "b,c"));
  if (radiates) {
    add_flags(f, " --isr");
    return born_with_radiation(process, energy, fmin(fmax(energy / 10, fmin(10, energy / 2)), 50));
  }
  if (!one_in(f, 6)) return born(process, energy);
  add_flags(f, " --beam-spread 0.01");
  return born_with_spread(process, energy, 0.01);
}

static void draw_physics(combination *c) {
  drawn_flags *f = &c->physics;
  const double energy = round(between(f, 12, 5000));
  c->y_ini = between(f, fmax(1e-4, pow(1.5 / energy, 2)), 0.2);
  c->max_partons = 2 + (int)gsl_rng_uniform_int(f->random, 4);
  add_flags(f, "--energy %g --y-ini %.4g --max-partons %d", energy, c->y_ini, c->max_partons);
  const bool radiates = one_in(f, 3);
  c->born = draw_beams(c, energy, radiates);
  add_flags(f, " --scheme %s",
            PICK(f, "matched", "matched", "matched", "ckkw", "ckkw-cmw", "ckkw-highest", "apacic"));
  if (one_in(f, 6)) add_flags(f, " --rescale born");
  if (one_in(f, 6)) add_flags(f, " --no-shower");
  if (one_in(f, 6)) add_flags(f, " --alpha-s %.3g", between(f, 0.05, 0.13));
}

static void draw_sampling(combination *c) {
  drawn_flags *f = &c->sampling;
  c->min_partons = 2;
  if (one_in(f, 3)) add_flags(f, " --weighted");
  if (one_in(f, 3)) add_flags(f, " --precision mixed");
  if (one_in(f, 4)) add_flags(f, " --weights %s", PICK(f, "mur=2", "alpha-s=0.11"));
  if (one_in(f, 2))
    add_flags(f, " --enhance %s",
              PICK(f, "softest=1", "softest=4", "hardest=3", "hardest=1,3=0.2", "3=10", "4=100",
                   "2=0.1,softest=2"));
  c->slice = (jet_slice){.y_cut = 1, .most = SIZE_MAX};
  c->has_cuts = one_in(f, 2);
  if (!c->has_cuts) return;
  c->slice.y_cut = round(1e6 * fmin(c->y_ini * between(f, 0.3, 5), 0.08)) / 1e6;
  c->slice.least = 2 + gsl_rng_uniform_int(f->random, 3);
  add_flags(f, " --jet-y-cut %g --min-jets %zu", c->slice.y_cut, c->slice.least);
  if (one_in(f, 3)) add_flags(f, " --max-jets %zu", c->slice.most = c->slice.least);
  if (one_in(f, 2)) c->min_partons = (int)fmin((double)c->slice.least, c->max_partons);
  add_flags(f, " --min-partons %d", c->min_partons);
}

static bool is_refused(const watched_run *run) {
  if (run->status == KTM_OK) return false;
  cr_expect_eq(run->status, KTM_BAD_INPUT, "%s", run->error.message);
  return true;
}

static verdict judge_total(const combination *c, const watched_run *plain) {
  const ktm_cross_section total = plain->result.normalisation;
  const double off = fabs(total.pb - c->born) - total_tolerance * c->born;
  const double noise = largest_pull * total.error_pb;
  const bool warns = warns_of(plain, "% of the Born one");
  cr_expect(warns ? off > -noise : off < noise, "%s: %g +- %g pb for %g. %s", c->physics.text,
            total.pb, total.error_pb, c->born, plain->warnings);
  return warns ? WARNS : AGREES;
}

static verdict judge_slice(const combination *c, const watched_run *plain, const watched_run *run) {
  if (warns_of(run, "that pass the jet cuts") || warns_of(run, "spread so widely")) return WARNS;
  /* One more event keeps the error honest for a slice that has few. */
  const double one_event = plain->result.normalisation.pb / (double)plain->result.summary.events;
  const double error = hypot(plain->integral.error_pb, 2 * one_event);
  const ktm_cross_section stated[] = {run->integral, run->result.normalisation,
                                      run->result.summary.cross_section};
  for (size_t i = 0; i < sizeof stated / sizeof *stated; i++) {
    const double allowance = c->min_partons > 2 ? missing_tolerance * plain->integral.pb : 0;
    cr_expect_leq(fabs(stated[i].pb - plain->integral.pb),
                  allowance + largest_pull * hypot(stated[i].error_pb, error),
                  "%s%s, number %zu: %g +- %g pb for %g +- %g. %s", c->physics.text,
                  c->sampling.text, i, stated[i].pb, stated[i].error_pb, plain->integral.pb, error,
                  run->warnings);
  }
  return AGREES;
}

static void try_case(unsigned long index, int totals[VERDICTS], int slices[VERDICTS]) {
  gsl_rng *random = random_for_case(index);
  combination c = {.physics.random = random, .sampling.random = random};
  draw_physics(&c);
  draw_sampling(&c);
  gsl_rng_free(random);
  if (getenv("KTM_PROPERTY_CASES"))
    fprintf(stderr, "case %lu: %s%s\n", index, c.physics.text, c.sampling.text);
  const watched_run plain = try_run((observable){c.has_cuts ? is_in_slice : NULL, &c.slice},
                                    "%s --events %d --normalisation-error 5e-3 --seed %lu",
                                    c.physics.text, c.has_cuts ? 20000 : 1, 2 * index);
  totals[is_refused(&plain) ? IS_REFUSED : judge_total(&c, &plain)]++;
  /* Rarer slices cannot be judged, and take long. */
  if (plain.status != KTM_OK || plain.integral.pb < 5e-3 * plain.result.normalisation.pb) return;
  const watched_run run =
      try_run((observable){0}, "%s%s --events 2000 --normalisation-error 0.02 --seed %lu",
              c.physics.text, c.sampling.text, 2 * index + 1);
  slices[is_refused(&run) ? IS_REFUSED : judge_slice(&c, &plain, &run)]++;
  if (getenv("KTM_PROPERTY_CASES") && run.status != KTM_OK)
    fprintf(stderr, "refused: %s\n", run.error.message);
}

Test(independent_routes, agree_or_warn_or_refuse) {
  const case_range cases = cases_to_try(40);
  int totals[VERDICTS] = {0}, slices[VERDICTS] = {0};
  for (unsigned long index = cases.first; index < cases.end; index++)
    try_case(index, totals, slices);
  cr_log_info("totals: %d agree, %d warn, %d are refused; slices: %d, %d and %d", totals[AGREES],
              totals[WARNS], totals[IS_REFUSED], slices[AGREES], slices[WARNS], slices[IS_REFUSED]);
  const unsigned long count = cases.end - cases.first;
  cr_expect(3UL * totals[AGREES] > count && 3UL * slices[AGREES] > count,
            "warnings and refusals must not stand in for right numbers");
}
