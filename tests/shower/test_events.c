/* What must hold in every single event. */
#include "host/base/isa.h"
#include "host/shower/parameters.h"
#include "tests/shower/rig.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

static const char *colour_fault(const ktm_particle *partons, int count) {
  for (int i = 0; i < count; i++) {
    const ktm_particle *p = &partons[i];
    if ((p->colour >= 501) != (p->id > 0) ||
        (p->anticolour >= 501) != (p->id < 0 || p->id == KTM_GLUON))
      return "tags do not fit the parton";
    if (p->colour == p->anticolour) return "a colour singlet";
    int starts = 0, ends = 0, sources = 0;
    for (int j = 0; j < count; j++) {
      starts += partons[j].colour == p->colour;
      ends += partons[j].anticolour == p->colour;
      sources += partons[j].colour == p->anticolour;
    }
    if ((p->colour && (starts != 1 || ends != 1)) || (p->anticolour && sources != 1))
      return "an open colour line";
  }
  return NULL;
}

static const char *fault(const shower_rig *rig, const ktm_hard_event *event,
                         const ktm_showered *out) {
  double sum[4] = {-event->energy, 0, 0, 0};
  int net[KTM_GLUON + 1] = {0};
  for (int i = 0; i < out->parton_count; i++) {
    const ktm_particle *parton = &out->partons[i];
    const double p[4] = {parton->momentum.e, parton->momentum.px, parton->momentum.py,
                         parton->momentum.pz};
    double mass = ktm_quark_mass(&rig->settings->process, abs(parton->id));
    double on_shell = sqrt(mass * mass + p[1] * p[1] + p[2] * p[2] + p[3] * p[3]);
    if (parton->mass != mass || !(fabs(p[0] / on_shell - 1) < 1e-14)) return "off shell";
    if (i < event->partons && parton->id != event->id[i] && event->id[i] != KTM_GLUON)
      return "a hard quark is lost";
    for (int k = 0; k < 4; k++)
      sum[k] += p[k];
    net[abs(parton->id)] += parton->id > 0 ? 1 : -1;
  }
  for (int k = 0; k < 4; k++)
    if (!(fabs(sum[k]) < 1e-14 * event->energy)) return "momentum is not conserved";
  for (int flavour = 0; flavour < KTM_GLUON; flavour++)
    if (net[flavour]) return "flavour is not conserved";
  const char *hard_fault = colour_fault(out->hard, event->partons);
  return hard_fault ? hard_fault : colour_fault(out->partons, out->parton_count);
}

static void check_events(const char *flags, int groups) {
  shower_rig *rig = rig_open(flags);
  long emitted = 0;
  for (int group = 0; group < groups; group++) {
    ktm_hard_event events[KTM_SHOWER_GROUP];
    for (int i = 0; i < KTM_SHOWER_GROUP; i++)
      events[i] = random_event(rig, 2 + i % (KTM_MAX_PARTONS - 1));
    rig_shower(rig, events, KTM_SHOWER_GROUP);
    for (int i = 0; i < KTM_SHOWER_GROUP; i++) {
      const char *found = fault(rig, &events[i], &rig->out[i]);
      if (found) cr_assert_fail("%s: %s with %d hard partons", flags, found, events[i].partons);
      emitted += rig->out[i].parton_count - events[i].partons;
    }
  }
  cr_expect_gt(emitted, 0, "%s", flags);
  rig_close(rig);
}

Test(shower_events, conserve_momentum_and_flavour_and_close_their_colour_lines) {
  const char *const options[] = {"--scheme matched",
                                 "--scheme matched --colour-flow tree",
                                 "--scheme ckkw",
                                 "--scheme ckkw --quark-pair-start gluon-node --colour-flow tree",
                                 "--scheme ckkw --highest-multiplicity --max-partons 4",
                                 "--scheme ckkw --shower-start merging-scale"};
  const char *const energies[] = {"--energy 91.1876", "--energy 10 --y-ini 0.3 --shower-cutoff 0.4",
                                  "--energy 10 --bottom-mass 4.9999 --y-ini 0.1",
                                  "--energy 10000 --y-ini 0.01 --shower-cutoff 0.4"};
  for (size_t i = 0; i < sizeof options / sizeof *options; i++)
    for (size_t j = 0; j < sizeof energies / sizeof *energies; j++) {
      char flags[200];
      (void)snprintf(flags, sizeof flags, "%s %s", options[i], energies[j]);
      check_events(flags, j == 3 ? 2 : 20);
    }
}

static double distance(const ktm_momentum *a, const ktm_momentum *b) {
  return fabs(a->e - b->e) + fabs(a->px - b->px) + fabs(a->py - b->py) + fabs(a->pz - b->pz);
}

Test(shower_events, without_a_branching_are_the_hard_partons) {
  shower_rig *rig =
      rig_open("--scheme matched --merging-scale 5 --shower-cutoff 4.9 --max-partons 8");
  int unchanged = 0;
  for (int i = 0; i < 300; i++) {
    ktm_hard_event event = random_event(rig, 2 + i % 6);
    rig_shower(rig, &event, 1);
    double masses = 0;
    for (int j = 0; j < rig->out[0].parton_count; j++)
      masses += rig->out[0].partons[j].mass;
    if (rig->out[0].parton_count > event.partons || masses > 0) continue;
    unchanged++;
    for (int j = 0; j < event.partons; j++)
      cr_assert_lt(distance(&rig->out[0].partons[j].momentum, &event.momentum[j]), 1e-3);
  }
  cr_expect_gt(unchanged, 100);
  rig_close(rig);
}

Test(shower_events, with_the_shower_off_keep_their_momenta_and_get_colours) {
  shower_rig *rig = rig_open("--no-shower");
  for (int i = 0; i < 100; i++) {
    ktm_hard_event event = random_event(rig, 2 + i % 7);
    rig_shower(rig, &event, 1);
    cr_assert_eq(rig->out[0].parton_count, event.partons);
    cr_assert_null(colour_fault(rig->out[0].partons, event.partons));
    for (int j = 0; j < event.partons; j++) {
      cr_assert_eq(distance(&rig->out[0].partons[j].momentum, &event.momentum[j]), 0);
      cr_assert_eq(rig->out[0].partons[j].mass, 0);
    }
  }
  rig_close(rig);
}

Test(shower_events, depend_neither_on_their_group_nor_on_the_variations) {
  shower_rig *together = rig_open("--scheme matched --energy 1000");
  shower_rig *alone = rig_open("--scheme matched --energy 1000 --weights mur=0.5");
  ktm_hard_event events[KTM_SHOWER_GROUP];
  for (int i = 0; i < KTM_SHOWER_GROUP; i++)
    events[i] = random_event(together, 2 + i % 5);
  rig_shower(together, events, KTM_SHOWER_GROUP);
  for (int i = 0; i < KTM_SHOWER_GROUP; i++) {
    rig_shower(alone, &events[i], 1);
    const ktm_showered *a = &together->out[i], *b = &alone->out[0];
    cr_assert_eq(a->parton_count, b->parton_count);
    for (int j = 0; j < a->parton_count; j++)
      cr_assert(distance(&a->partons[j].momentum, &b->partons[j].momentum) == 0 &&
                a->partons[j].colour == b->partons[j].colour);
  }
  rig_close(together);
  rig_close(alone);
}

/* Rounding differs, and may turn a rare decision. */
Test(shower_events, are_nearly_all_the_same_on_every_instruction_set) {
  for (ktm_isa isa = KTM_ISA_BASELINE; isa < KTM_ISA_COUNT && ktm_isa_available(isa); isa++) {
    char flags[40];
    (void)snprintf(flags, sizeof flags, "--isa %s", ktm_isa_name(isa));
    shower_rig *one_lane = rig_open("--isa scalar"), *lanes = rig_open(flags);
    int different = 0;
    for (int group = 0; group < 20; group++) {
      ktm_hard_event event = random_event(one_lane, 2 + group % 4);
      rig_shower_copies(one_lane, &event);
      rig_shower_copies(lanes, &event);
      for (int i = 0; i < KTM_SHOWER_GROUP; i++)
        different += one_lane->out[i].parton_count != lanes->out[i].parton_count ||
                     distance(&one_lane->out[i].partons[0].momentum,
                              &lanes->out[i].partons[0].momentum) > 0.01;
    }
    cr_expect_leq(different, 2, "%s", flags);
    rig_close(one_lane);
    rig_close(lanes);
  }
}

/* Of the events with one more gluon, outside a narrow quark-gluon jet: the share in which that
 * gluon lies between the two in the colour chain. */
static double share_connected_inside(const char *flags) {
  shower_rig *rig = rig_open(flags);
  ktm_hard_event event = three_parton_event(rig, 1, 0.6, 0.99);
  int outside = 0, inside = 0;
  for (int group = 0; group < 200; group++) {
    rig_shower_copies(rig, &event);
    for (int i = 0; i < KTM_SHOWER_GROUP; i++) {
      const ktm_particle *p = rig->out[i].partons;
      if (rig->out[i].parton_count != 4 || p[3].id != KTM_GLUON) continue;
      double cosine = p[3].momentum.pz / p[3].momentum.e;
      if (cosine < 0.1 || cosine > 0.6) continue;
      outside++;
      inside += p[3].anticolour == p[0].colour;
    }
  }
  rig_close(rig);
  cr_assert_gt(outside, 100);
  return (double)inside / outside;
}

Test(truncated_shower, connects_a_wide_gluon_outside_the_jet_that_emitted_it) {
  cr_expect_eq(share_connected_inside("--scheme matched"), 0);
  cr_expect_gt(share_connected_inside("--scheme ckkw"), 0.9);
}

Test(shower_settings, override_the_rules_of_the_scheme) {
  shower_rig *rig = rig_open("--scheme ckkw --quark-pair-start gluon-node --colour-flow tree");
  cr_expect_eq(rig->shower->rules.pairs, KTM_PAIR_STARTS_AT_GLUON);
  cr_expect_eq(rig->shower->rules.colour, KTM_COLOUR_TREE);
  rig_close(rig);
}

Test(shower_settings, refuse_what_has_no_meaning) {
  expect_refused_flags(KTM_COMMAND_RUN, "--merging-scale 1 --shower-cutoff 1", "shower-cutoff");
  expect_refused_flags(KTM_COMMAND_RUN, "--y-ini 1e-5", "shower-cutoff");
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "--quark-pair-start gluon-node");
  ktm_shower_rules rules = {.start = KTM_START_TRUNCATED, .weight_count = 1};
  ktm_shower *shower;
  cr_expect_eq(ktm_shower_alloc(settings, &rules, &shower, NULL), KTM_BAD_INPUT);
  ktm_settings_free(settings);
}
