/* The model is that of hep-ph/0603175, section 13.3.2, with the formula and the parameters of
 * "Particle Decays" in the manual of Pythia 8. */
#include "host/hadrons/decays/multiplicity.h"

enum { HADRON_TRIES = 100, FLAVOUR_TRIES = 100 };
/* The mean multiplicity grows by so much with the logarithm of the free energy over a mass. */
#define GROWTH 4.0
#define WEAK_GROWTH 2.5
#define REFERENCE_MASS 0.7
#define GLUON_LOOP_EXCESS 0.5

/* The partons that are still to be put into hadrons. Neighbours are colour singlets. */
typedef struct {
  ktm_end_flavours end[KTM_MAX_LISTED_PARTONS];
  int count;
} parton_ends;

typedef struct {
  const ktm_product_model *model;
  const ktm_decay_channel *channel;
  ktm_draws *draws;
  ktm_products *products;
} decay;

void ktm_tabulate_breaks(const ktm_string_settings *settings, ktm_product_model *model) {
  model->settings = *settings;
  for (int flavour = 0; flavour < KTM_END_FLAVOURS; flavour++) {
    const int32_t id = ktm_end_code(flavour);
    const ktm_diquark diquark = ktm_diquark_of(id);
    for (int curtain = 0; curtain <= KTM_B_QUARK; curtain++)
      if (curtain == 0 ||
          (ktm_is_diquark(id) && (curtain == diquark.heavier || curtain == diquark.lighter)))
        model->breaks[flavour][curtain] = ktm_breaks_at(settings, (ktm_end_flavours){id, curtain});
  }
}

static ktm_break draw_break(const decay *d, ktm_end_flavours end) {
  const ktm_breaks *breaks = &d->model->breaks[ktm_end_flavour(end.id)][end.curtain];
  const ktm_break *drawn = breaks->item, *last = drawn + breaks->count - 1;
  for (double left = ktm_draw_uniform(d->draws); (left -= drawn->chance) > 0 && drawn < last;)
    drawn++;
  const int32_t sign = end.id > 0 ? 1 : -1;
  return (ktm_break){
      sign * drawn->a, sign * drawn->b, {sign * drawn->next.id, drawn->next.curtain}, 1};
}

/* False if a suppression rejects the flavours. */
static bool try_hadron_of(const decay *d, int32_t a, int32_t b) {
  const ktm_species species = ktm_combine(d->model->flavours, a, b, d->draws);
  if (species == KTM_NO_SPECIES) return false;
  ktm_add_product(d->model->shapes, species, ktm_draw_word(d->draws), d->products);
  return true;
}

static bool add_hadron_of(const decay *d, const ktm_end_flavours *pair) {
  if (ktm_is_diquark(pair[0].id) && ktm_is_diquark(pair[1].id)) return false;
  for (int tries = 0; tries < FLAVOUR_TRIES; tries++)
    if (try_hadron_of(d, pair[0].id, pair[1].id)) return true;
  return false;
}

static bool add_hadron_from_new_pair(const decay *d, ktm_end_flavours *end) {
  for (int tries = 0; tries < FLAVOUR_TRIES; tries++) {
    const ktm_break drawn = draw_break(d, *end);
    if (!try_hadron_of(d, drawn.a, drawn.b)) continue;
    *end = drawn.next;
    return true;
  }
  return false;
}

static parton_ends ends_of(const decay *d, bool antiparticle) {
  parton_ends ends = {.count = d->channel->parton_count};
  for (int i = 0; i < ends.count; i++)
    ends.end[i].id = antiparticle ? -d->channel->partons[i] : d->channel->partons[i];
  if (d->channel->partons[0] == KTM_LOOP_QUARK) {
    ends.end[0].id = draw_break(d, (ktm_end_flavours){KTM_U_QUARK, 0}).next.id;
    ends.end[1].id = -ends.end[0].id;
  }
  return ends;
}

/* Poisson's distribution from `least` to KTM_MAX_PRODUCTS. */
static int draw_poisson(double mean, int least, ktm_draws *draws) {
  double below[KTM_MAX_PRODUCTS + 1], term = 1, sum = 0;
  for (int n = least; n <= KTM_MAX_PRODUCTS; n++) {
    below[n] = sum += term;
    term *= mean / (n + 1);
  }
  const double level = sum * ktm_draw_uniform(draws);
  int count = least;
  for (int n = least; n < KTM_MAX_PRODUCTS; n++)
    count += below[n] < level;
  return count;
}

static double mean_multiplicity(const decay *d, const parton_ends *ends) {
  double free_energy = ktm_release_of(d->products);
  for (int i = 0; i < ends->count; i++)
    free_energy -= ktm_constituent_mass(ends->end[i].id);
  const double growth = d->channel->matrix_element == KTM_WEAK_THREE_OR_MORE ? WEAK_GROWTH : GROWTH;
  return d->products->count / 2.0 + d->channel->parton_count / 4.0 +
         growth * log(lane_max(free_energy / REFERENCE_MASS, 1.1)) +
         (d->channel->partons[0] == KTM_LOOP_QUARK ? GLUON_LOOP_EXCESS : 0);
}

static int draw_multiplicity(const decay *d, const parton_ends *ends, double mean) {
  const ktm_matrix_element element = d->channel->matrix_element;
  int least = d->products->count + ends->count / 2;
  if (ends->count == 0 || element == KTM_DALITZ) return least;
  if (element == KTM_EXACTLY) return d->channel->number;
  if (element == KTM_RADIATIVE) {
    do
      least++;
    while (least < KTM_MAX_PRODUCTS && ktm_draw_word(d->draws) >> 31);
    return least;
  }
  const int named = element == KTM_WEAK_THREE_OR_MORE ? 3 : d->channel->number;
  return draw_poisson(mean, least < named ? named : least, d->draws);
}

/* New pairs attach to any parton but the last. False if two diquarks are left for one hadron. */
static bool add_hadrons(const decay *d, parton_ends ends, int multiplicity) {
  for (int i = 0; i < ends.count - 1; i++)
    if (ktm_is_diquark(ends.end[i].id))
      ends.end[i].curtain =
          ktm_leading_curtain(&d->model->settings, ends.end[i].id, ktm_draw_uniform(d->draws));
  for (int extra = multiplicity - d->products->count - ends.count / 2; extra > 0; extra--) {
    const uint64_t which = (uint64_t)ktm_draw_word(d->draws) * (unsigned)(ends.count - 1) >> 32;
    if (!add_hadron_from_new_pair(d, &ends.end[which])) return false;
  }
  /* Two singlets keep no memory of their colours. */
  if (ends.count == 4 && ktm_draw_word(d->draws) >> 31) {
    const int other = ktm_is_triplet(ends.end[2].id) == ktm_is_triplet(ends.end[1].id) ? 2 : 3;
    const ktm_end_flavours exchanged = ends.end[other];
    ends.end[other] = ends.end[1];
    ends.end[1] = exchanged;
  }
  for (int i = 0; i < ends.count; i += 2)
    if (!add_hadron_of(d, &ends.end[i])) return false;
  return true;
}

bool ktm_add_hadrons_of_partons(const ktm_product_model *model, ktm_species mother,
                                const ktm_decay_channel *channel, ktm_draws *draws,
                                ktm_products *products) {
  const decay d = {model, channel, draws, products};
  const ktm_matrix_element element = channel->matrix_element;
  parton_ends ends = ends_of(&d, ktm_species_table[mother].id < 0);
  /* The spectator and the quark from the heavy one form one hadron. */
  if (element == KTM_WEAK || element == KTM_WEAK_THREE_OR_MORE) {
    ends.count -= 2;
    if (!add_hadron_of(&d, &ends.end[ends.count])) return false;
  }
  const int known = products->count;
  const double mean = mean_multiplicity(&d, &ends);
  for (int tries = 0; tries < HADRON_TRIES; tries++) {
    products->count = known;
    if (add_hadrons(&d, ends, draw_multiplicity(&d, &ends, mean)) &&
        ktm_release_of(products) > KTM_LEAST_RELEASE &&
        !(element == KTM_UNLISTED_AT_LEAST &&
          ktm_lists_products(model->table, mother, products->species, products->count)))
      return true;
  }
  return false;
}
