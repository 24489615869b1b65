#include "host/base/isa.h"
#include "host/hadrons/strings.h"
#include "tests/hadrons/quark_content.h"
#include "tests/support/settings.h"
#include "tests/support/statistics.h"

#include <criterion/criterion.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_rstat.h>

enum { MOST_PARTONS = 64, EVENTS = 3000 };

typedef struct {
  ktm_string_model *model;
  ktm_string_workspace *workspace;
  ktm_error error;
} fragmenter;

typedef struct {
  ktm_particle parton[MOST_PARTONS];
  int count, tag;
} partons;

static fragmenter fragmenter_of(const char *flags) {
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "--hadronize --tune none %s", flags);
  fragmenter made;
  cr_assert_eq(ktm_string_model_alloc(settings, &made.model, &made.error), KTM_OK);
  cr_assert_eq(ktm_string_workspace_alloc(&made.workspace, &made.error), KTM_OK);
  ktm_settings_free(settings);
  return made;
}

static void fragmenter_free(fragmenter *self) {
  ktm_string_workspace_free(self->workspace);
  ktm_string_model_free(self->model);
}

/* The next on a colour line. A singlet that begins with a gluon is closed by close_loop. */
static void add(partons *event, int32_t id, double px, double py, double pz) {
  const double mass = abs(id) == 4 || abs(id) == 5 || abs(id) > 1000 ? ktm_parton_mass(id) : 0;
  const int32_t anticolour = id == 21 || !ktm_is_triplet(id) ? 500 + event->tag : 0;
  const int32_t colour = id == 21 || ktm_is_triplet(id) ? 500 + ++event->tag : 0;
  event->parton[event->count++] = (ktm_particle){
      {sqrt(mass * mass + px * px + py * py + pz * pz), px, py, pz}, mass, id, colour, anticolour};
}

static void close_loop(partons *event, int first) {
  event->parton[first].anticolour = 500 + event->tag;
}

static partons back_to_back(int32_t first, int32_t second, double momentum) {
  partons event = {0};
  add(&event, first, 0, 0, momentum);
  add(&event, second, 0, 0, -momentum);
  if (first == 21) close_loop(&event, 0);
  return event;
}

static ktm_parton_state state_of(const partons *event, uint32_t item) {
  return (ktm_parton_state){.particles = event->parton,
                            .count = event->count,
                            .stream = {3, 4},
                            .item = item,
                            .number = item};
}

static ktm_fragments fragment(fragmenter *self, const partons *event, uint32_t item) {
  const ktm_parton_state state = state_of(event, item);
  ktm_fragments made;
  if (ktm_fragment(self->model, self->workspace, &state, 1, KTM_DRAWS_OF_STRINGS, &made,
                   &self->error) != KTM_OK)
    cr_assert_fail("%s", self->error.message);
  return made;
}

/* Each string conserves four-momentum and flavour, and its hadrons are on their mass shells. */
static bool is_sound(const partons *event, ktm_fragments made) {
  bool sound = made.string_count > 0;
  double scale = 0;
  for (int i = 0; i < event->count; i++)
    scale += event->parton[i].momentum.e;
  for (int string = 0; string < made.string_count; string++) {
    double balance[4] = {0};
    int net[6] = {0};
    for (int i = 0; i < event->count + made.hadron_count; i++) {
      const ktm_hadron *hadron = i < event->count ? NULL : &made.hadrons[i - event->count];
      if (hadron ? hadron->mother != KTM_FROM_STRING(string) : made.string_of[i] != string)
        continue;
      const ktm_momentum p = hadron ? hadron->momentum : event->parton[i].momentum;
      const double components[] = {p.e, p.px, p.py, p.pz};
      for (int k = 0; k < 4; k++)
        balance[k] += hadron ? -components[k] : components[k];
      add_quarks(net, hadron ? hadron->id : event->parton[i].id, hadron ? -1 : 1);
      if (hadron)
        sound &= fabs(p.e - sqrt(p.px * p.px + p.py * p.py + p.pz * p.pz +
                                 hadron->mass * hadron->mass)) < 1e-8 * scale;
    }
    for (int k = 0; k < 4; k++)
      sound &= fabs(balance[k]) < 1e-10 * scale;
    sound &= !has_net_quarks(net);
  }
  return sound;
}

/* From 0.1 GeV to the largest momentum; a third lie close to the parton before. */
static void add_at_random(gsl_rng *rng, partons *event, int32_t id, double largest) {
  double x, y, z;
  gsl_ran_dir_3d(rng, &x, &y, &z);
  double size = 0.1 * pow(10 * largest, gsl_rng_uniform(rng));
  if (event->count > 0 && gsl_rng_uniform_int(rng, 3) == 0) {
    const ktm_momentum *before = &event->parton[event->count - 1].momentum;
    const double angle = pow(1e-5, gsl_rng_uniform(rng));
    x = before->px / before->e + angle * x;
    y = before->py / before->e + angle * y;
    z = before->pz / before->e + angle * z;
  }
  add(event, id, size * x, size * y, size * z);
}

static partons random_event(gsl_rng *rng) {
  static const int32_t triplets[] = {1, 2, 2, 3, 4, 5, -2101, -2203, -3201, -3303, -4101, -5203};
  const double largest = pow(5000, gsl_rng_uniform(rng));
  partons event = back_to_back(2, -2, 20);
  for (unsigned long singlets = 1 + gsl_rng_uniform_int(rng, 3); singlets > 0; singlets--) {
    const int first = event.count;
    const bool is_loop = gsl_rng_uniform_int(rng, 4) == 0;
    add_at_random(rng, &event, is_loop ? 21 : triplets[gsl_rng_uniform_int(rng, 12)], largest);
    for (unsigned long gluons = gsl_rng_uniform_int(rng, 2) * gsl_rng_uniform_int(rng, 15);
         gluons > 0; gluons--)
      add_at_random(rng, &event, 21, largest);
    const int32_t antitriplet =
        -triplets[gsl_rng_uniform_int(rng, ktm_is_diquark(event.parton[first].id) ? 6 : 12)];
    add_at_random(rng, &event, is_loop ? 21 : antitriplet, largest);
    if (is_loop) close_loop(&event, first);
  }
  return event;
}

Test(strings, odd_events_conserve_momentum_and_flavour_with_any_parameters) {
  static const char *const cases[] = {
      "",
      "--lund-a 2 --lund-b 0.2 --lund-sigma 0 --diquark-suppression 1 --popcorn-rate 2 "
      "--symmetric-diquarks",
      "--lund-a 0 --lund-b 2 --lund-sigma 1 --wide-pt-share 1 --strange-suppression 1 "
      "--decuplet-suppression 0"};
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    fragmenter strings = fragmenter_of(cases[c]);
    int faults = 0;
    for (uint32_t i = 0; i < EVENTS; i++) {
      const partons event = random_event(rng);
      faults += !is_sound(&event, fragment(&strings, &event, i));
    }
    cr_expect_eq(faults, 0, "%d faults with '%s'", faults, cases[c]);
    fragmenter_free(&strings);
  }
  gsl_rng_free(rng);
}

Test(strings, a_lone_singlet_becomes_hadrons_through_every_threshold) {
  static const int32_t ends[][2] = {{2, -2}, {3, -3}, {4, -4}, {5, -5}, {21, 21}};
  fragmenter strings = fragmenter_of("");
  int faults = 0;
  for (size_t c = 0; c < sizeof ends / sizeof *ends; c++)
    for (uint32_t i = 0; i < 400; i++) {
      const partons event = back_to_back(ends[c][0], ends[c][1], (c == 1 ? 0.3 : 0.01) + 0.01 * i);
      faults += !is_sound(&event, fragment(&strings, &event, i));
    }
  cr_expect_eq(faults, 0);
  fragmenter_free(&strings);
}

Test(strings, singlets_too_light_for_their_flavours_are_rejoined) {
  partons event = {0};
  add(&event, 5, 0, 0, 0.3);
  add(&event, -3, 0.2, 0, 0);
  add(&event, 3, -0.2, 0, 0);
  add(&event, -5, 0, 0, -0.3);
  fragmenter strings = fragmenter_of("");
  const ktm_fragments made = fragment(&strings, &event, 0);
  cr_expect(is_sound(&event, made) && made.string_count == 1);
  cr_expect(made.hadrons[0].id / 10 == 55 || made.hadrons[1].id / 10 == 55);
  fragmenter_free(&strings);
}

Test(strings, an_event_depends_on_neither_its_group_nor_the_instruction_set) {
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  partons *events = calloc(KTM_HADRON_GROUP, sizeof *events);
  ktm_parton_state states[KTM_HADRON_GROUP];
  ktm_fragments together[KTM_HADRON_GROUP];
  for (uint32_t i = 0; i < KTM_HADRON_GROUP; i++) {
    events[i] = random_event(rng);
    states[i] = state_of(&events[i], i);
  }
  fragmenter group = fragmenter_of("");
  cr_assert_eq(ktm_fragment(group.model, group.workspace, states, KTM_HADRON_GROUP,
                            KTM_DRAWS_OF_STRINGS, together, &group.error),
               KTM_OK);
  for (ktm_isa isa = KTM_ISA_SCALAR; isa < KTM_ISA_COUNT; isa++) {
    if (!ktm_isa_available(isa)) continue;
    char flags[32];
    snprintf(flags, sizeof flags, "--isa %s", ktm_isa_name(isa));
    fragmenter single = fragmenter_of(flags);
    const double tolerance = isa == ktm_isa_resolve(KTM_ISA_AUTO) ? 0 : 1e-3;
    for (uint32_t i = 0; i < KTM_HADRON_GROUP; i++) {
      const ktm_fragments alone = fragment(&single, &events[i], i);
      bool same = alone.hadron_count == together[i].hadron_count;
      for (int k = 0; same && k < alone.hadron_count; k++)
        same =
            alone.hadrons[k].id == together[i].hadrons[k].id &&
            fabs(alone.hadrons[k].momentum.e / together[i].hadrons[k].momentum.e - 1) <= tolerance;
      cr_expect(same, "%s, event %u", flags, i);
    }
    fragmenter_free(&single);
  }
  fragmenter_free(&group);
  free(events);
  gsl_rng_free(rng);
}

typedef double measure(ktm_fragments made);

static ktm_estimate mean_of(const char *flags, partons event, int events, measure *value) {
  fragmenter strings = fragmenter_of(flags);
  gsl_rstat_workspace *sums = gsl_rstat_alloc();
  for (int i = 0; i < events; i++)
    gsl_rstat_add(value(fragment(&strings, &event, (uint32_t)i)), sums);
  const ktm_estimate mean = {gsl_rstat_mean(sums), gsl_rstat_sd_mean(sums)};
  gsl_rstat_free(sums);
  fragmenter_free(&strings);
  return mean;
}

static void expect_equal(ktm_estimate a, ktm_estimate b) {
  cr_expect_lt(fabs(pull(a.value, a.error, b.value, b.error)), 4, "%g +- %g against %g +- %g",
               a.value, a.error, b.value, b.error);
}

static double multiplicity(ktm_fragments made) {
  return made.hadron_count;
}

static double fifth_pt2(ktm_fragments made) {
  return pow(made.hadrons[4].momentum.px, 2) + pow(made.hadrons[4].momentum.py, 2);
}

/* Of a break that has forgotten the end: the plus momentum after it, times the minus before it. */
static double late_gamma(ktm_fragments made) {
  double plus = 0, minus = 0;
  for (int i = 0; i < made.hadron_count; i++) {
    const ktm_hadron *h = &made.hadrons[i];
    const double large = h->momentum.e + fabs(h->momentum.pz),
                 mt2 = h->mass * h->mass + pow(h->momentum.px, 2) + pow(h->momentum.py, 2);
    if (i < 24)
      minus += h->momentum.pz > 0 ? mt2 / large : large;
    else
      plus += h->momentum.pz > 0 ? large : mt2 / large;
  }
  return plus * minus;
}

Test(strings, a_long_string_has_the_closed_forms_of_proper_time_and_transverse_momentum) {
  const char *flags =
      "--lund-a 1.3 --lund-b 0.6 --lund-sigma 0.2 --wide-pt-share 0.1 --diquark-suppression 0";
  const partons event = back_to_back(2, -2, 1e9);
  /* Gamma^a exp(-b Gamma): Andersson, Gustafson and Soderberg, Z. Phys. C20 (1983) 317. */
  expect_equal(mean_of(flags, event, 5000, late_gamma), (ktm_estimate){(1 + 1.3) / 0.6, 0});
  expect_equal(mean_of(flags, event, 3000, fifth_pt2),
               (ktm_estimate){2 * 0.2 * 0.2 * (0.9 + 0.1 * 4), 0});
}

static partons three_jets(double boost, double collinear_share) {
  partons event = {0};
  add(&event, 1, 0, 0, 30);
  add(&event, 21, 26 * (1 - collinear_share), 0, -15 * (1 - collinear_share));
  if (collinear_share > 0) add(&event, 21, 26 * collinear_share, 1e-3, -15 * collinear_share);
  add(&event, -1, -26, 0, -15);
  for (ktm_particle *parton = event.parton; parton < event.parton + event.count; parton++) {
    const ktm_momentum p = parton->momentum;
    parton->momentum.e = cosh(boost) * p.e + sinh(boost) * p.py;
    parton->momentum.py = sinh(boost) * p.e + cosh(boost) * p.py;
  }
  return event;
}

Test(strings, a_boost_or_a_collinear_splitting_leaves_the_multiplicity) {
  const ktm_estimate plain = mean_of("", three_jets(0, 0), 10000, multiplicity);
  expect_equal(plain, mean_of("", three_jets(5, 0), 10000, multiplicity));
  expect_equal(plain, mean_of("", three_jets(0, 0.3), 10000, multiplicity));
}

/* Of the hadrons that move against the quark, less those that move against the gluon. */
static double string_effect(ktm_fragments made) {
  double excess = 0;
  for (int i = 0; i < made.hadron_count; i++) {
    const ktm_momentum *p = &made.hadrons[i].momentum;
    const double size = hypot(p->px, p->pz);
    excess += (-p->pz > 0.9 * size) - ((15 * p->pz - 26 * p->px) / 30 > 0.9 * size);
  }
  return excess;
}

Test(strings, hadrons_avoid_the_gap_between_quark_and_antiquark) {
  const ktm_estimate excess = mean_of("", three_jets(0, 0), 2000, string_effect);
  cr_expect_gt(excess.value, 10 * excess.error);
}

Test(strings, a_loop_of_two_gluons_gains_twice_the_hadrons_of_a_string_with_energy) {
  ktm_estimate gain[2];
  for (int loop = 0; loop < 2; loop++) {
    const ktm_estimate low =
        mean_of("", back_to_back(loop ? 21 : 2, loop ? 21 : -2, 100), 3000, multiplicity);
    const ktm_estimate high =
        mean_of("", back_to_back(loop ? 21 : 2, loop ? 21 : -2, 3000), 3000, multiplicity);
    gain[loop] = (ktm_estimate){(high.value - low.value) / (1 + loop),
                                hypot(high.error, low.error) / (1 + loop)};
  }
  expect_equal(gain[0], gain[1]);
}

static void expect_refused(const ktm_particle *particles, int count, ktm_status status,
                           const char *words) {
  fragmenter strings = fragmenter_of("");
  const ktm_parton_state state = {.particles = particles, .count = count, .number = 7};
  ktm_fragments made;
  cr_expect_eq(ktm_fragment(strings.model, strings.workspace, &state, 1, KTM_DRAWS_OF_STRINGS,
                            &made, &strings.error),
               status, "%s", words);
  cr_expect(strstr(strings.error.message, words) && strstr(strings.error.message, "event 7"), "%s",
            strings.error.message);
  fragmenter_free(&strings);
}

#define PARTON(pz, id, colour, anticolour)                                                         \
  { {fabs(pz), 0, 0, pz}, 0, id, colour, anticolour }
#define EXPECT_REFUSED(status, words, ...)                                                         \
  expect_refused((ktm_particle[]){__VA_ARGS__},                                                    \
                 sizeof((ktm_particle[]){__VA_ARGS__}) / sizeof(ktm_particle), status, words)

Test(strings, what_strings_cannot_take_is_refused_by_name) {
  EXPECT_REFUSED(KTM_BAD_INPUT, "junction", PARTON(9.0, 2, 1, 0), PARTON(-4.0, 2, 2, 0),
                 PARTON(-5.0, 1, 3, 0));
  EXPECT_REFUSED(KTM_BAD_INPUT, "line 1 does not close", PARTON(9.0, 2, 1, 0),
                 PARTON(-9.0, -2, 0, 2));
  EXPECT_REFUSED(KTM_BAD_INPUT, "more than one line", PARTON(9.0, 2, 1, 0), PARTON(1.0, 2, 1, 0),
                 PARTON(-9.0, -2, 0, 1));
  EXPECT_REFUSED(KTM_BAD_INPUT, "top quark", PARTON(9.0, 6, 1, 0), PARTON(-9.0, -6, 0, 1));
  EXPECT_REFUSED(KTM_BAD_INPUT, "no colour tags", PARTON(9.0, 2, 0, 0), PARTON(-9.0, -2, 0, 0));
  EXPECT_REFUSED(KTM_BAD_INPUT, "cannot have the colour", PARTON(9.0, -2, 1, 0),
                 PARTON(-9.0, 2, 0, 1));
  EXPECT_REFUSED(KTM_BAD_INPUT, "particle 1000021 has colour", PARTON(9.0, 1000021, 1, 2),
                 PARTON(-9.0, 21, 2, 1));
  EXPECT_REFUSED(KTM_BAD_INPUT, "finite momentum", PARTON((double)NAN, 2, 1, 0),
                 PARTON(-9.0, -2, 0, 1));
  EXPECT_REFUSED(KTM_FAILED, "no hadrons can be made", PARTON(0.1, 3, 1, 0),
                 PARTON(-0.1, -2, 0, 1));
}
