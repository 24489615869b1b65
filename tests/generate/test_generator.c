/* Ways to make the same sample, or a slice of it, give the same distribution. */
#include "tests/support/program.h"
#include "tests/support/sample.h"
#include "tests/support/settings.h"

#include "host/base/isa.h"
#include "ktmerge/observables.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define QUICK "--max-partons 4 --scheme ckkw --normalisation-error 3e-3 "

static double one(const ktm_event *event) {
  return event != NULL;
}
static double four_partons(const ktm_event *event) {
  return event->hard_count == 4;
}
static double hard_scale(const ktm_event *event) {
  return event->hard_count > 2 && event->scale > 15;
}

static double has_bottom(const ktm_event *event) {
  for (int i = 0; i < event->hard_count; i++)
    if (event->hard[i].id == 5) return 1;
  return 0;
}

static double gluon_made_bottom(const ktm_event *event) {
  return has_bottom(event) * (abs(event->hard[0].id) != 5);
}

static double three_central_jets(const ktm_event *event) {
  ktm_momentum jets[200] = {0};
  size_t count = 0, central = 0;
  for (int i = 0; i < event->particle_count; i++)
    jets[i] = event->particles[i].momentum;
  ktm_find_jets(jets, (size_t)event->particle_count, KTM_DURHAM, 0.02, jets, &count, NULL);
  for (const ktm_momentum *jet = jets; jet < jets + count; jet++)
    central += jet->e > 10 && fabs(jet->pz) < 0.8 * hypot(hypot(jet->px, jet->py), jet->pz);
  return central >= 3;
}

/* `sliced` is the observable on the run with `flags`; `inclusive` is that on the plain run. */
static void expect_same_slice(const char *flags, double (*sliced)(const ktm_event *),
                              double (*inclusive)(const ktm_event *)) {
  expect_compatible(integrate_events(open_generator(QUICK "--seed 2 %s", flags), 30000, sliced),
                    integrate_events(open_generator(QUICK), 100000, inclusive), flags);
}

Test(generator, flavours_give_their_slice) {
  expect_same_slice("--flavours b", one, has_bottom);
  expect_same_slice("--flavours b", gluon_made_bottom, gluon_made_bottom);
}

Test(generator, weights_undo_an_enhancement) {
  expect_same_slice("--enhance 4=10", four_partons, four_partons);
  expect_same_slice("--enhance hardest=1,softest=1", hard_scale, hard_scale);
  ktm_generator *generator = open_generator(QUICK "--enhance 4=10");
  double share = 0;
  for (int i = 0; i < 1000; i++)
    share += four_partons(next_event(generator)) / 1000;
  cr_expect_gt(share, 0.4, "a tenth of the plain events have four partons");
  ktm_generator_free(generator);
}

Test(generator, jet_cuts_give_their_slice) {
  expect_same_slice("--min-jets 3 --jet-y-cut 0.02 --jet-min-energy 10 --jet-max-cos-theta 0.8 "
                    "--normalisation-error 0.01",
                    one, three_central_jets);
}

Test(generator, a_cut_that_nothing_passes_is_refused) {
  expect_failure("ktmerge run --max-partons 2 --no-shower --min-jets 3 -o none", 2,
                 "passes the cuts");
}

Test(generator, bad_enhancements_are_refused) {
  expect_refused_flags(KTM_COMMAND_RUN, "--enhance 5", "PARTONS=FACTOR");
  expect_refused_flags(KTM_COMMAND_RUN, "--enhance 5=2,5=3", "twice");
  expect_refused_flags(KTM_COMMAND_RUN, "--enhance 4=0", "out of range");
  expect_refused_flags(KTM_COMMAND_RUN, "--enhance 7=2", "no events with 7 partons");
}

Test(generator, the_default_run_keeps_its_promises) {
  enum { EVENTS = 200000 };
  ktm_generator *generator = open_generator("--no-shower");
  const ktm_sample_info *info = ktm_generator_info(generator);
  double sum = 0, above = 0;
  for (int i = 0; i < EVENTS; i++) {
    const double weight = next_event(generator)->weights[0];
    if (weight < info->unit_weight) cr_assert_fail("event %d weighs %g", i, weight);
    sum += weight;
    above += weight > info->unit_weight ? weight : 0;
  }
  ktm_summary summary;
  ktm_generator_summary(generator, &summary);
  cr_expect_lt(above / sum, 1e-3);
  /* Overweight events weigh about two units, which sets the size of one count. */
  cr_expect_float_eq(summary.overweight_share, above / sum, 4 * sqrt(2 * above / sum / EVENTS));
  expect_compatible((ktm_cross_section){sum / EVENTS, 0}, info->normalisation, "mean weight");
  for (int i = 0; i < summary.multiplicity_count; i++) {
    const ktm_multiplicity_summary *row = &summary.by_partons[i];
    const double counted = (double)row->events * sum / EVENTS / EVENTS;
    expect_compatible((ktm_cross_section){counted, counted / sqrt((double)row->events)},
                      row->cross_section, "events by multiplicity");
  }
  ktm_generator_free(generator);
}

static void expect_same_events(const char *flags, const char *other_flags, int events) {
  ktm_generator *a = open_generator("%s", flags), *b = open_generator("%s %s", flags, other_flags);
  for (int i = 0; i < events; i++) {
    const ktm_event *x = next_event(a), *y = next_event(b);
    cr_assert_eq(x->hard_count, y->hard_count, "%s: event %d", other_flags, i);
    for (int k = 0; k < x->hard_count; k++)
      if (x->hard[k].id != y->hard[k].id ||
          fabs(x->hard[k].momentum.px - y->hard[k].momentum.px) > 1e-6)
        cr_assert_fail("%s: event %d differs", other_flags, i);
  }
  ktm_generator_free(a);
  ktm_generator_free(b);
}

Test(generator, every_instruction_set_gives_the_same_events) {
  for (ktm_isa isa = KTM_ISA_SCALAR; isa < ktm_isa_resolve(KTM_ISA_AUTO); isa++) {
    char flags[32];
    snprintf(flags, sizeof flags, "--isa %s", ktm_isa_name(isa));
    expect_same_events(
        "--max-partons 4 --energy 240 --isr --massive-quarks b --normalisation-error 0.1", flags,
        3000);
  }
}

/* Both precisions draw the same candidates, so the sums differ by the few whose roulette went
 * another way. That is a far sharper test than the statistical error. */
Test(generator, mixed_precision_keeps_the_distribution_at_the_smallest_y_ini) {
  ktm_summary summary[2];
  for (int mixed = 0; mixed < 2; mixed++) {
    ktm_generator *generator =
        open_generator("--energy 1000 --y-ini 1e-5 --max-partons 5 --no-shower "
                       "--normalisation-error 0.1 --precision %s",
                       mixed ? "mixed" : "double");
    for (int i = 0; i < 10000; i++)
      next_event(generator);
    ktm_generator_summary(generator, &summary[mixed]);
    ktm_generator_free(generator);
  }
  for (int i = 0; i < summary[0].multiplicity_count; i++) {
    const ktm_cross_section exact = summary[0].by_partons[i].cross_section;
    cr_expect_float_eq(summary[1].by_partons[i].cross_section.pb, exact.pb,
                       0.5 * exact.error_pb + 1e-6 * exact.pb,
                       "%d partons: %.8g against %.8g +- %g", i + 2,
                       summary[1].by_partons[i].cross_section.pb, exact.pb, exact.error_pb);
  }
}
