#include "host/hadrons/decays/general.h"

#include "host/base/error.h"
#include "host/hadrons/decays/matrix_elements.h"
#include "host/hadrons/decays/onium.h"

#include <inttypes.h>

enum { CHANNEL_TRIES = 10000 };

static ktm_hadron *append_all(const ktm_decay *d, const ktm_products *products) {
  ktm_appender appender = ktm_begin_appending(d->workspace, d->event);
  ktm_hadron *first = appender.next;
  const ktm_position vertex = d->vertex;
  const int32_t mother = d->index, count = products->count;
  for (int i = 0; i < count; i++)
    ktm_append(&appender, products->species[i], products->mass[i], mother, &vertex);
  ktm_end_appending(d->workspace, &appender);
  d->mother->daughter_count = (uint16_t)count;
  return first;
}

static void split_isotropically(const ktm_decay *d, ktm_hadron *products, double second_mass) {
  const uint32_t *words = ktm_draw_words(&d->event->draws, 2);
  ktm_splits *splits = &d->workspace->isotropic;
  const size_t i = ktm_add_split(splits, &d->mother->momentum, d->mother->mass, products,
                                 products->mass, second_mass, words[0]);
  splits->polar[i] = words[1];
}

static void split_about(const ktm_decay *d, const ktm_momentum *mother, double mass,
                        ktm_hadron *products, const ktm_momentum *axis, double cosine) {
  ktm_splits *splits = &d->workspace->about_axes;
  const size_t i = ktm_add_split(splits, mother, mass, products, products[0].mass, products[1].mass,
                                 ktm_draw_word(&d->event->draws));
  splits->axis[i] = axis;
  splits->cosine[i] = cosine;
}

/* A vector meson from a pseudoscalar has no helicity beside a pseudoscalar, so its products go as
 * cos^2 about its mother. Beside a photon they go as sin^2. False if it is not polarised. */
static bool split_polarised(const ktm_decay *d, ktm_hadron *products) {
  const ktm_decay_species *kinds = d->workspace->model->species;
  const ktm_hadron *vector = d->mother, *origin = &d->event->hadrons[vector->mother];
  if (origin->daughter_count != 2 || !kinds[origin->species].is_pseudoscalar) return false;
  const ktm_hadron *sister = vector[-1].mother == vector->mother ? vector - 1 : vector + 1;
  if (sister->id != 22 && !kinds[sister->species].is_pseudoscalar) return false;
  const uint32_t *words = ktm_draw_words(&d->event->draws, 3);
  const double a = ktm_cosine_of(words[0]), b = ktm_cosine_of(words[1]),
               c = ktm_cosine_of(words[2]);
  /* These are the densities of the median of three, and of the largest of three magnitudes. */
  const double cosine = sister->id == 22
                            ? lane_clamp(c, lane_min(a, b), lane_max(a, b))
                            : copysign(lane_max(fabs(c), lane_max(fabs(a), fabs(b))), a);
  split_about(d, &vector->momentum, vector->mass, products, &origin->momentum, cosine);
  return true;
}

static void decay_to_two(const ktm_decay *d, ktm_matrix_element element,
                         const ktm_products *products) {
  ktm_hadron *made = append_all(d, products);
  if (element != KTM_POLARISED_VECTOR || d->mother->mother < 0 || !split_polarised(d, made))
    split_isotropically(d, made, made[1].mass);
}

static void decay_to_three(const ktm_decay *d, ktm_matrix_element element,
                           const ktm_products *products) {
  const ktm_dalitz_point point = ktm_draw_dalitz_point(element, products, &d->event->draws);
  ktm_hadron *made = append_all(d, products);
  split_isotropically(d, made, point.pair_mass);
  split_about(d, &made[1].momentum, point.pair_mass, &made[1], &made[0].momentum, point.cosine);
}

/* The products have their momenta in the mother's frame. */
static void boost_products(const ktm_hadron *mother, ktm_hadron *products) {
  const ktm_vec4 frame = ktm_vec4_of(mother->momentum);
  const int last = mother->daughter_count - 1;
  ktm_vec4 rest = frame;
  for (int i = 0; i < last; i++) {
    const ktm_vec4 p = boosted_from_rest(ktm_vec4_of(products[i].momentum), frame, mother->mass);
    products[i].momentum = ktm_momentum_of(p);
    rest = sub4(rest, p);
  }
  products[last].momentum = ktm_momentum_of(rest);
}

/* False if the channel is closed at this mass. */
static bool decay_to_listed(const ktm_decay *d, const ktm_decay_channel *channel) {
  ktm_products products;
  products.mother_mass = d->mother->mass;
  ktm_draws *draws = &d->event->draws;
  const ktm_matrix_element element = channel->matrix_element;
  if (!ktm_draw_products(&d->workspace->model->products, d->species, channel, draws, &products))
    return false;
  if (products.count == 2) {
    decay_to_two(d, element, &products);
  } else if (ktm_has_dalitz_plot(element, &products)) {
    decay_to_three(d, element, &products);
  } else {
    ktm_vec4 momenta[KTM_MAX_PRODUCTS];
    if (!ktm_draw_momenta(element, &products, draws, momenta)) return false;
    ktm_hadron *made = append_all(d, &products);
    for (int i = 0; i < products.count; i++)
      made[i].momentum = ktm_momentum_of(momenta[i]);
    boost_products(d->mother, made);
  }
  return true;
}

static ktm_status decay_to_string(ktm_decay *d, const ktm_particle *partons, int count,
                                  ktm_string_workspace *strings, ktm_error *error) {
  enum { USES = (1 << (32 - KTM_DRAW_COUNTER_BITS)) - KTM_DRAWS_OF_STRINGS - 1 };
  ktm_decaying_event *event = d->event;
  const ktm_parton_state state = {.particles = partons,
                                  .count = count,
                                  .stream = event->draws.stream,
                                  .item = event->draws.item,
                                  .number = event->number};
  const uint32_t use = KTM_DRAWS_OF_STRINGS + 1 + event->strings++ % USES;
  ktm_fragments fragments;
  KTM_TRY(ktm_fragment(d->workspace->model->strings, strings, &state, 1, use, &fragments, error));
  if (!ktm_reserve_hadrons(d->workspace, event, 1 + fragments.hadron_count))
    return ktm_out_of_memory(error);
  d->mother = &event->hadrons[d->index];
  ktm_appender appender = ktm_begin_appending(d->workspace, event);
  ktm_hadron *first = appender.next;
  if (partons[0].id == 22)
    ktm_append(&appender, KTM_SPECIES(22), 0, d->index, &d->vertex)->momentum = partons[0].momentum;
  const ktm_hadron *made = fragments.hadrons;
  for (int left = fragments.hadron_count; left > 0; left--, made++)
    ktm_append(&appender, made->species, made->mass, d->index, &d->vertex)->momentum =
        made->momentum;
  ktm_end_appending(d->workspace, &appender);
  d->mother->daughter_count = (uint16_t)(appender.next - first);
  boost_products(d->mother, first);
  return KTM_OK;
}

ktm_status ktm_decay_in_any_channel(ktm_decay *d, const ktm_decay_channel *channel,
                                    ktm_string_workspace *strings, ktm_error *error) {
  ktm_draws *draws = &d->event->draws;
  /* The chance of the other flavour is sin^2(mass difference * time / 2). */
  const double mixing = d->workspace->model->species[d->species].mixing;
  if (mixing > 0 && square(sin(mixing * d->mother->lifetime / 2)) > ktm_draw_uniform(draws))
    d->species = ktm_species_table[d->species].antiparticle;
  for (int tries = 0; tries < CHANNEL_TRIES; tries++) {
    if (channel->matrix_element < KTM_STRING) {
      if (decay_to_listed(d, channel)) return KTM_OK;
    } else {
      ktm_particle partons[KTM_MAX_ONIUM_PARTONS];
      const int count = ktm_draw_onium_partons(channel, d->mother->mass, draws, partons);
      if (count > 0) return decay_to_string(d, partons, count, strings, error);
    }
    channel = ktm_draw_channel(&d->workspace->model->table, d->species, ktm_draw_word(draws));
  }
  return ktm_fail(
      error, d->mother->mother == KTM_FROM_INPUT ? KTM_BAD_INPUT : KTM_FAILED,
      "event %" PRIu64 ": particle %d has a mass of %g GeV, not %g, which is too low for "
      "its decays; give it its mass, or name it in --stable",
      d->event->number, (int)d->mother->id, d->mother->mass, ktm_species_table[d->species].mass);
}
