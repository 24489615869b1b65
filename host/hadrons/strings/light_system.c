#include "host/hadrons/strings/light_system.h"

#include "host/hadrons/scalar_vectors.h"
#include "host/hadrons/strings/region.h"

/* It tries two hadrons, then one, and then two with more patience. */
enum { FIRST_PAIR_TRIES = 2, LAST_PAIR_TRIES = 100, ROUNDS = 100, FLAVOUR_TRIES = 100 };
/* The decay is isotropic, times exp(-pT^2 / 2 sigma^2) with a sigma of at least so many GeV. */
static const double least_sigma = 0.2;

static ktm_primary draw_mass(const ktm_string_model *model, ktm_species species, ktm_draws *draws) {
  return (ktm_primary){.mass = ktm_draw_mass(model->masses, species, ktm_draw_word(draws)),
                       .species = species};
}

/* A gluon goes with the end that it is nearer to. */
static string_region region_of(const ktm_singlet *singlet) {
  const ktm_vec4 total = ktm_vec4_of(singlet->total), first = ktm_vec4_of(singlet->partons[0]);
  const ktm_vec4 last = ktm_vec4_of(singlet->partons[singlet->count - 1]);
  ktm_vec4 forward = first, pair[2];
  for (int i = 1; i < singlet->count - 1; i++) {
    const ktm_vec4 gluon = ktm_vec4_of(singlet->partons[i]);
    forward = add4(forward, scale4(dot4(last, gluon) / dot4(add4(first, last), gluon), gluon));
  }
  /* Partons that move together have no axis of their own, and take that of the beams. */
  if (!split_into_lightlike(forward, sub4(total, forward), pair)) {
    const ktm_vec4 along = vec4(1, vec3(0, 0, total.p.z > 0 ? -1 : 1));
    pair[0] = scale4(dot4(total, total) / (2 * dot4(along, total)), along);
    pair[1] = sub4(total, pair[0]);
  }
  return span_region(lightlike_of(pair[0]), lightlike_of(pair[1]));
}

/* Into the first two of its hadrons, whose masses are set. */
static bool decay_into_two(const ktm_string_model *model, ktm_singlet *singlet, ktm_draws *draws) {
  const ktm_vec4 total = ktm_vec4_of(singlet->total);
  const double mass[] = {singlet->hadrons[0].mass, singlet->hadrons[1].mass},
               mass2 = dot4(total, total);
  const double p2 =
      0.25 * mass2 * square(kallen_root(square(mass[0]) / mass2, square(mass[1]) / mass2));
  if (!(p2 > 0)) return false;
  /* As sin^2 > 1 - cos, exp(-slope (1 - cos)) is an envelope. */
  const double slope = p2 / (2 * square(fmax(least_sigma, model->settings.sigma)));
  double gap, sine, cosine;
  do
    gap = -log1p(expm1(-slope) * ktm_draw_uniform(draws)) / slope;
  while (ktm_draw_uniform(draws) > exp(-slope * gap * (1 - gap)));
  lane_sincos_turns(ktm_draw_uniform(draws), &sine, &cosine);
  const double pt = sqrt(p2 * gap * (2 - gap));
  const string_region region = region_of(singlet);
  ktm_vec4 first;
  if (!share_between_two(&region, total, mass, pt * cosine, pt * sine, model->settings.b,
                         ktm_draw_uniform(draws), &first))
    return false;
  singlet->hadrons[0].momentum = ktm_momentum_of(first);
  singlet->hadrons[1].momentum = ktm_momentum_of(sub4(total, first));
  singlet->made[0] = 2;
  return true;
}

/* A diquark's end goes first, so that the new pair is one of quarks. */
static bool draw_two_hadrons(const ktm_string_model *model, const ktm_singlet *singlet,
                             ktm_draws *draws) {
  int32_t end[2] = {singlet->end[0], singlet->end[1]};
  if (ktm_is_loop(singlet)) {
    end[0] = ktm_draw_loop_triplet(model, ktm_draw_word(draws));
    end[1] = -end[0];
  }
  const int side =
      !ktm_is_diquark(end[0]) && (ktm_is_diquark(end[1]) || ktm_draw_word(draws) >> 31);
  for (int tries = 0; tries < FLAVOUR_TRIES; tries++) {
    const ktm_step step =
        ktm_step_at(&model->states[ktm_state_of(end[side])], ktm_draw_word(draws));
    const ktm_species other = ktm_combine(
        &model->flavours, model->states[step.next_state].flavours.id, end[!side], draws);
    if (other == KTM_NO_SPECIES) continue;
    singlet->hadrons[side] = draw_mass(model, step.species, draws);
    singlet->hadrons[!side] = draw_mass(model, other, draws);
    return true;
  }
  return false;
}

static bool make_two_hadrons(const ktm_string_model *model, ktm_singlet *singlet, int tries,
                             ktm_draws *draws) {
  while (tries-- > 0)
    if (draw_two_hadrons(model, singlet, draws) && decay_into_two(model, singlet, draws))
      return true;
  return false;
}

/* The hadron with the singlet's own flavours; KTM_NO_SPECIES for a diquark and an antidiquark. */
static ktm_primary draw_one_hadron(const ktm_string_model *model, const ktm_singlet *singlet,
                                   ktm_draws *draws) {
  const bool is_loop = ktm_is_loop(singlet);
  const int32_t triplet =
      is_loop ? ktm_draw_loop_triplet(model, ktm_draw_word(draws)) : singlet->end[0];
  const int32_t other = is_loop ? -triplet : singlet->end[1];
  ktm_species species = ktm_hadron_of(&model->flavours, triplet, other, ktm_draw_word(draws));
  /* Settings that forbid the only hadron, such as the Omega, must not lose the event. */
  if (species == KTM_NO_SPECIES && ktm_is_diquark(triplet) + ktm_is_diquark(other) < 2) {
    const ktm_string_settings allowing = {.eta = 1, .decuplet = 1};
    const int32_t quark = ktm_is_diquark(triplet) ? other : triplet;
    species = ktm_project(&allowing, quark, triplet + other - quark).species[0];
  }
  return draw_mass(model, species, draws);
}

/* The other singlet that leaves most room for a hadron of this mass, or NULL. */
static ktm_singlet *choose_recoiler(const ktm_singlets *event, const ktm_singlet *light,
                                    double mass) {
  ktm_singlet *best = NULL;
  double most = 0;
  for (ktm_singlet *other = event->singlets; other < event->singlets + event->count; other++) {
    const ktm_vec4 own = ktm_vec4_of(other->total), both = add4(own, ktm_vec4_of(light->total));
    const double room = dot4(both, both) - square(mass + ktm_mass_of(own));
    if (other == light || !(room > most) || dot4(own, own) < least_region_mass2) continue;
    most = room;
    best = other;
  }
  return best;
}

/* The boost in the plane of `from` and `to` that takes the one to the other. */
static void boost_between(ktm_vec4 from, ktm_vec4 to, ktm_momentum *p) {
  const ktm_vec4 old = ktm_vec4_of(*p), sum = add4(from, to);
  *p = ktm_momentum_of(add4(sub4(old, scale4(2 * dot4(old, sum) / dot4(sum, sum), sum)),
                            scale4(2 * dot4(old, from) / dot4(from, from), to)));
}

static void count_as_one_string(const ktm_singlets *event, int a, int b) {
  for (ktm_singlet *singlet = event->singlets; singlet < event->singlets + event->count; singlet++)
    if (singlet->string == a || singlet->string == b) singlet->string = a < b ? a : b;
}

/* The singlet becomes the hadron. `recoil` keeps its mass, and the two their sum and their axis. */
static bool collapse(ktm_singlet *light, ktm_primary hadron, ktm_vec4 *recoil) {
  const ktm_vec4 both = add4(ktm_vec4_of(light->total), *recoil);
  ktm_vec4 pair[2], shifted;
  if (!split_into_lightlike(ktm_vec4_of(light->total), *recoil, pair)) return false;
  const string_region region = span_region(lightlike_of(pair[0]), lightlike_of(pair[1]));
  if (!share_between_two(&region, both, (const double[]){hadron.mass, ktm_mass_of(*recoil)}, 0, 0,
                         0, 1, &shifted))
    return false;
  *recoil = sub4(both, shifted);
  light->total = hadron.momentum = ktm_momentum_of(shifted);
  light->hadrons[light->made[0]++] = hadron;
  return true;
}

static bool collapse_against_singlet(const ktm_singlets *event, ktm_singlet *light,
                                     ktm_primary hadron) {
  ktm_singlet *recoiler = choose_recoiler(event, light, hadron.mass);
  if (!recoiler) return false;
  const ktm_vec4 before = ktm_vec4_of(recoiler->total);
  ktm_vec4 after = before;
  if (!collapse(light, hadron, &after)) return false;
  for (int i = 0; i < recoiler->count; i++)
    boost_between(before, after, &recoiler->partons[i]);
  /* The last hadron takes the rest, so that the sum is exact at any boost. */
  ktm_vec4 rest = after;
  for (int i = ktm_hadrons_made(recoiler) - 1; i >= 0; i--) {
    ktm_momentum *momentum = &ktm_hadron_of_rank(recoiler, i)->momentum;
    if (i > 0)
      boost_between(before, after, momentum);
    else
      *momentum = ktm_momentum_of(rest);
    rest = sub4(rest, ktm_vec4_of(*momentum));
  }
  recoiler->total = ktm_momentum_of(after);
  count_as_one_string(event, light->string, recoiler->string);
  return true;
}

/* A singlet that is nearly at rest among the others gets no mass from them as wholes. One parton of
 * a string can give it, at the cost of that string's mass. */
static bool collapse_against_parton(const ktm_singlets *event, ktm_singlet *light,
                                    ktm_primary hadron) {
  for (ktm_singlet *other = event->singlets; other < event->singlets + event->count; other++)
    for (int i = 0; i < other->count && other != light && ktm_awaits_hadrons(other); i++) {
      ktm_vec4 parton = ktm_vec4_of(other->partons[i]);
      const ktm_vec4 rest = sub4(ktm_vec4_of(other->total), parton);
      if (!collapse(light, hadron, &parton)) continue;
      other->excess += ktm_mass_of(add4(rest, parton)) - ktm_mass_of(ktm_vec4_of(other->total));
      other->partons[i] = ktm_momentum_of(parton);
      other->total = ktm_momentum_of(add4(rest, parton));
      count_as_one_string(event, light->string, other->string);
      return true;
    }
  return false;
}

/* For a singlet that is alone and below its threshold for two hadrons, such as b bbar at 10 GeV, a
 * photon takes the recoil. Below the pion, a quark and its antiquark make two photons. */
static bool make_hadron_and_photon(const ktm_string_model *model, ktm_singlet *singlet,
                                   ktm_primary hadron, ktm_draws *draws) {
  const ktm_primary photon = {.species = KTM_SPECIES(22)};
  const bool annihilates =
      singlet->end[0] == -singlet->end[1] &&
      ktm_mass_of(ktm_vec4_of(singlet->total)) <= ktm_species_table[KTM_SPECIES(111)].mass;
  singlet->hadrons[0] = annihilates ? photon : hadron;
  singlet->hadrons[1] = photon;
  return singlet->hadrons[0].species != KTM_NO_SPECIES && decay_into_two(model, singlet, draws);
}

bool ktm_fragment_light_system(const ktm_string_model *model, const ktm_singlets *event,
                               ktm_singlet *light) {
  ktm_draws draws;
  ktm_draws_start(&draws, light->stream, light->item, KTM_DRAWS_OF_LIGHT_SYSTEM);
  if (make_two_hadrons(model, light, FIRST_PAIR_TRIES, &draws)) return true;
  for (int round = 0; round < ROUNDS; round++) {
    const ktm_primary hadron = draw_one_hadron(model, light, &draws);
    if ((hadron.species != KTM_NO_SPECIES && collapse_against_singlet(event, light, hadron)) ||
        make_two_hadrons(model, light, LAST_PAIR_TRIES, &draws))
      return true;
    if (round > 0 &&
        ((hadron.species != KTM_NO_SPECIES && collapse_against_parton(event, light, hadron)) ||
         make_hadron_and_photon(model, light, hadron, &draws)))
      return true;
  }
  return false;
}

bool ktm_rejoin_singlets(const ktm_singlets *event) {
  ktm_singlet *kept = NULL, *emptied = NULL;
  double least = INFINITY;
  for (ktm_singlet *a = event->singlets; a < event->singlets + event->count; a++)
    for (ktm_singlet *b = event->singlets; b < event->singlets + event->count; b++) {
      const double mass = ktm_constituent_mass(b->end[0]);
      if (a == b || !a->count || !b->count || !(ktm_is_loop(b) || a->end[1] == -b->end[0]) ||
          mass >= least)
        continue;
      least = mass;
      kept = a;
      emptied = b;
    }
  if (!kept) return false;
  kept->partons[0] = kept->total;
  kept->partons[1] = emptied->total;
  kept->count = 2;
  kept->end[1] = ktm_is_loop(emptied) ? kept->end[1] : emptied->end[1];
  kept->total = ktm_momentum_of(add4(ktm_vec4_of(kept->total), ktm_vec4_of(emptied->total)));
  kept->excess = kept->made[0] = kept->made[1] = 0;
  count_as_one_string(event, kept->string, emptied->string);
  *emptied = (ktm_singlet){.string = kept->string};
  return true;
}
