/* What every decay conserves, and what the settings and the input do. */
#include "host/base/isa.h"
#include "host/hadrons/decays/phase_space.h"
#include "tests/hadrons/decay_rig.h"
#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

/* Quarks less antiquarks by flavour, then the three lepton numbers. */
typedef struct {
  int of[8], thirds_of_charge, quarks;
} quantum_numbers;

static void add_quark(quantum_numbers *sum, int flavour, int sign) {
  sum->of[flavour - 1] += sign;
  sum->quarks += sign;
  sum->thirds_of_charge += sign * (flavour % 2 ? -1 : 2);
}

/* From the digits of the code alone. */
static void add_numbers(quantum_numbers *sum, int32_t id, int sign) {
  const int code = abs(id), a = code / 1000 % 10, b = code / 100 % 10, c = code / 10 % 10;
  if (id < 0) sign = -sign;
  if (code == KTM_LOOP_QUARK) return;
  if (code < 10) {
    add_quark(sum, code, sign);
  } else if (code <= 16) {
    sum->of[5 + (code - 11) / 2] += sign;
    sum->thirds_of_charge -= 3 * sign * (code % 2);
  } else if (a > 0) {
    add_quark(sum, a, sign);
    add_quark(sum, b, sign);
    if (c > 0) add_quark(sum, c, sign);
  } else if (b > 0 && code != 130 && code != 310) {
    add_quark(sum, b, b % 2 ? -sign : sign);
    add_quark(sum, c, b % 2 ? sign : -sign);
  }
}

static bool keeps_all_but_quark_flavours(const quantum_numbers *change) {
  return !change->thirds_of_charge && !change->quarks && !change->of[5] && !change->of[6] &&
         !change->of[7];
}

static bool changes_flavour(const quantum_numbers *change) {
  return change->of[0] || change->of[1] || change->of[2] || change->of[3] || change->of[4];
}

static bool has_mixed_kaon(const ktm_decay_channel *channel) {
  for (int i = 0; i < channel->count; i++)
    if (channel->species[0][i] == KTM_SPECIES(130) || channel->species[0][i] == KTM_SPECIES(310))
      return true;
  return false;
}

Test(decays, every_listed_channel_conserves_its_quantum_numbers) {
  static ktm_decay_table table;
  cr_assert(ktm_decay_table_fill(&table));
  for (int s = 1; s < KTM_SPECIES_COUNT; s++) {
    const int32_t id = ktm_species_table[s].id;
    quantum_numbers own = {0};
    add_numbers(&own, id, 1);
    cr_expect_eq(own.thirds_of_charge, 3 * ktm_species_table[s].charge, "%d", id);
    for (int c = 0; c < table.of[s].count; c++) {
      const ktm_decay_channel *channel = &table.channels[table.of[s].first + c];
      quantum_numbers change = own;
      for (int i = 0; i < channel->count; i++)
        add_numbers(&change, ktm_species_table[channel->species[id < 0][i]].id, -1);
      for (int i = 0; i < channel->parton_count; i++)
        add_numbers(&change, channel->partons[i], id < 0 ? 1 : -1);
      const bool keeps_flavours = ktm_species_table[s].width > 0 && !has_mixed_kaon(channel);
      if (!keeps_all_but_quark_flavours(&change) || (keeps_flavours && changes_flavour(&change)))
        cr_expect_fail("channel %d of %d", c, id);
    }
  }
}

/* NULL, or what is wrong with the decay of this hadron. `scale` is the event's energy. */
static const char *fault_of(ktm_hadronized event, int index, double scale) {
  const ktm_hadron *mother = &event.hadrons[index], *daughters = daughters_in(event, index);
  const ktm_species_row *row = &ktm_species_table[mother->species];
  ktm_vec4 left = ktm_vec4_of(mother->momentum);
  if (mother->id != row->id) return "its code";
  if (!(left.e > 0 && fabs(dot4(left, left) - square(mother->mass)) < 1e-11 * square(scale)))
    return "its mass";
  if (!daughters)
    return mother->daughter_count > 0 || row->ctau > 0 || row->width > 0 ? "stable" : NULL;
  quantum_numbers change = {0};
  add_numbers(&change, mother->id, 1);
  bool has_flavours = mother->lifetime == 0;
  for (const ktm_hadron *d = daughters; d < daughters + mother->daughter_count; d++) {
    if (d->mother != index) return "the order of its daughters";
    left = sub4(left, ktm_vec4_of(d->momentum));
    add_numbers(&change, d->id, -1);
    has_flavours &= d->id != 130 && d->id != 310;
    const double flight = mother->lifetime * mother->momentum.py / mother->mass;
    if (fabs(d->position.y - mother->position.y - flight) >
        1e-14 * (fabs(d->position.y) + fabs(flight)))
      return "its vertex";
  }
  if (!(fabs(left.e) + sqrt(norm2(left.p)) < 4e-15 * mother->momentum.e)) return "momentum";
  if (!keeps_all_but_quark_flavours(&change)) return "charge, baryon number or lepton number";
  return has_flavours && changes_flavour(&change) ? "flavour" : NULL;
}

static void expect_sound_decays(decay_rig *rig, ktm_particle particle, int events) {
  for (int i = 0; i < events; i++) {
    const ktm_hadronized event = decay_of(rig, particle);
    for (int k = 0; k < event.hadron_count; k++) {
      const char *fault = fault_of(event, k, particle.momentum.e);
      if (fault) cr_assert_fail("%d in a decay of %d: %s", event.hadrons[k].id, particle.id, fault);
    }
  }
}

Test(decays, every_species_decays_soundly_at_any_mass_and_boost) {
  decay_rig rig = decay_rig_with("--max-ctau 1e30");
  ktm_mass_shapes *shapes = ktm_mass_shapes_alloc();
  for (int s = 1; s < KTM_SPECIES_COUNT; s++) {
    const int32_t id = ktm_species_table[s].id;
    expect_sound_decays(&rig, particle_of_mass(id, ktm_draw_mass(shapes, s, 0), 1), 30);
    expect_sound_decays(&rig, particle_with(id, 5000), 100);
    expect_sound_decays(&rig, particle_of_mass(id, ktm_draw_mass(shapes, s, UINT32_MAX), 1e-9), 30);
  }
  free(shapes);
  decay_rig_free(&rig);
}

Test(decays, partonic_decays_are_sound_at_the_ends_of_the_flavour_settings) {
  const char *flags[] = {"--strange-suppression 0 --diquark-suppression 0 "
                         "--spin-1-diquark-suppression 0 --popcorn-rate 0 "
                         "--vector-ratio-ud 0 --vector-ratio-s 0 --eta-suppression 0 "
                         "--eta-prime-suppression 0 --decuplet-suppression 0",
                         "--strange-suppression 1 --diquark-suppression 1 "
                         "--spin-1-diquark-suppression 1 --popcorn-rate 2 --vector-ratio-ud 3"};
  const int32_t ids[] = {511, -531, 443, 4122, -4332, 5122, 5332, -5444};
  for (size_t f = 0; f < sizeof flags / sizeof *flags; f++) {
    char all[512];
    snprintf(all, sizeof all, "--max-ctau 1e30 %s", flags[f]);
    decay_rig rig = decay_rig_with(all);
    for (size_t i = 0; i < sizeof ids / sizeof *ids; i++)
      expect_sound_decays(&rig, particle_with(ids[i], 30), 500);
    decay_rig_free(&rig);
  }
}

enum { MIXTURE = 60 };

/* Events of 1 to MIXTURE heavy particles: some outgrow their room while splits are waiting. */
static void decay_group(decay_rig *rig, uint32_t first, size_t count, ktm_hadronized *events) {
  const int32_t ids[] = {511, 223, 553, -15, 431, 311, -5122, 331, 531};
  ktm_particle particles[MIXTURE];
  for (size_t i = 0; i < MIXTURE; i++)
    particles[i] = particle_with(ids[i % (sizeof ids / sizeof *ids)], 3);
  ktm_parton_state states[KTM_HADRON_GROUP];
  for (uint32_t i = 0; i < count; i++)
    states[i] = (ktm_parton_state){particles, 1 + (int)(first + i) * 17 % MIXTURE, .stream = {3, 1},
                                   .item = first + i};
  cr_assert_eq(ktm_hadronize_events(rig->model, rig->workspace, states, count, events, NULL),
               KTM_OK);
}

static bool agree(ktm_hadronized a, ktm_hadronized b, double tolerance) {
  for (int k = 0; k < a.hadron_count && k < b.hadron_count; k++) {
    const ktm_hadron *x = &a.hadrons[k], *y = &b.hadrons[k];
    if (x->id != y->id || x->mother != y->mother || x->daughter_count != y->daughter_count ||
        !(fabs(x->momentum.px - y->momentum.px) <= tolerance) ||
        !(fabs(x->position.t - y->position.t) <= tolerance * x->position.t))
      return false;
  }
  return a.hadron_count == b.hadron_count;
}

Test(decays, an_event_does_not_depend_on_its_group) {
  decay_rig together = decay_rig_with("--decay-cylinder 20,30"),
            alone = decay_rig_with("--decay-cylinder 20,30");
  ktm_hadronized events[KTM_HADRON_GROUP], event;
  decay_group(&together, 0, KTM_HADRON_GROUP, events);
  for (uint32_t i = 0; i < KTM_HADRON_GROUP; i++) {
    decay_group(&alone, i, 1, &event);
    cr_expect(agree(events[i], event, 0), "event %u", i);
  }
  decay_rig_free(&together);
  decay_rig_free(&alone);
}

Test(decays, instruction_sets_agree_to_rounding) {
  /* The strings of an upsilon round in their own way. */
  decay_rig scalar = decay_rig_with("--stable 553,100443 --isa scalar");
  ktm_hadronized expected[KTM_HADRON_GROUP], events[KTM_HADRON_GROUP];
  decay_group(&scalar, 0, KTM_HADRON_GROUP, expected);
  for (ktm_isa isa = KTM_ISA_BASELINE; isa < KTM_ISA_COUNT; isa++) {
    if (!ktm_isa_available(isa)) continue;
    char flags[64];
    snprintf(flags, sizeof flags, "--stable 553,100443 --isa %s", ktm_isa_name(isa));
    decay_rig rig = decay_rig_with(flags);
    decay_group(&rig, 0, KTM_HADRON_GROUP, events);
    for (int i = 0; i < KTM_HADRON_GROUP; i++)
      cr_expect(agree(expected[i], events[i], 1e-6), "event %d with %s", i, flags);
    decay_rig_free(&rig);
  }
  decay_rig_free(&scalar);
}

static bool decays_with(const char *flags, int32_t id) {
  decay_rig rig = decay_rig_with(flags);
  const ktm_hadronized event =
      decay_of(&rig, particle_of_mass(id, fmax(particle_with(id, 0).mass, 0.1), 2));
  cr_expect_eq(event.hadrons[0].id, id);
  const bool decayed = event.hadron_count > 1;
  decay_rig_free(&rig);
  return decayed;
}

Test(decays, settings_and_the_table_say_what_is_stable) {
  cr_expect(decays_with("", 3122) && decays_with("", -15));
  cr_expect_not(decays_with("", 130) || decays_with("", 13) || decays_with("", 1000022));
  cr_expect(decays_with("--max-ctau 27", 310) && decays_with("--max-ctau 0", 113));
  cr_expect_not(decays_with("--max-ctau 26", 310) || decays_with("--max-ctau 0", 111));
  cr_expect_not(decays_with("--stable 111,511", -511) || decays_with("--stable 111,511", 111));
  cr_expect(decays_with("--stable 111,511", 521));
}

Test(decays, an_unknown_stable_code_is_refused) {
  ktm_settings *settings = resolved_settings(KTM_COMMAND_RUN, "--hadronize --stable 111,512");
  ktm_hadron_model *model;
  ktm_error error = {0};
  cr_expect_eq(ktm_hadron_model_alloc(settings, &model, &error), KTM_BAD_INPUT);
  cr_expect_not_null(strstr(error.message, "512"), "%s", error.message);
  ktm_settings_free(settings);
}

Test(decays, the_momentum_decides_when_a_given_mass_does_not_fit) {
  decay_rig rig = decay_rig_with("--decay-cylinder 1,1");
  ktm_particle unlabelled = particle_with(15, 0.1),
               massless[] = {particle_of_mass(15, 0, 45), particle_of_mass(15, 0, 45),
                             particle_of_mass(311, 0, 45)};
  unlabelled.mass = 0;
  cr_expect_float_eq(decay_of(&rig, unlabelled).hadrons[0].mass, particle_with(15, 0).mass, 1e-12);
  decay_rig_free(&rig);
  massless[1].mass = 1.777;
  rig = decay_rig_with("--decay-cylinder 1,1");
  for (size_t i = 0; i < sizeof massless / sizeof *massless; i++) {
    const ktm_parton_state state = {&massless[i], 1, .number = 12};
    ktm_hadronized event;
    ktm_error error = {0};
    cr_expect_eq(ktm_hadronize_events(rig.model, rig.workspace, &state, 1, &event, &error),
                 KTM_BAD_INPUT, "%zu", i);
    cr_expect(strstr(error.message, "event 12") && strstr(error.message, "--stable"), "%s",
              error.message);
  }
  cr_expect_gt(decay_of(&rig, particle_with(113, 1)).hadron_count, 1);
  decay_rig_free(&rig);
}
