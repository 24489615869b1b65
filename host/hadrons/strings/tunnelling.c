#include "host/hadrons/strings/tunnelling.h"

#include "host/hadrons/strings/flavour_codes.h"
#include "host/hadrons/strings/multiplets.h"
#include "kernels/math/precondition.h"

#include <math.h>

/* Further factors for a strange curtain, and for each s quark in the meson, as in the Monash tune.
 */
static const double strange_curtain = 0.9, strange_meson = 0.5;

/* Each light diquark, as its curtain and the quark that is made at the break itself. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it declares the names */
#define FOR_EACH_VERTEX(curtain, vertex, spin)                                                     \
  for (int vertex = KTM_D_QUARK; vertex <= KTM_S_QUARK; vertex++)                                  \
    for (int spin = vertex == (curtain); spin <= 1; spin++)
/* NOLINTEND(bugprone-macro-parentheses) */

static double quark_weight(const ktm_string_settings *settings, int quark) {
  return quark == KTM_S_QUARK ? settings->strange : 1;
}

/* The root of the suppression by mass. A diquark pair that is made at one break pays it twice. With
 * popcorn, each of the two breaks pays it once. */
static double root_suppression(const ktm_string_settings *settings, int curtain, int vertex,
                               int spin) {
  const int strange_quarks = (curtain == KTM_S_QUARK) + (vertex == KTM_S_QUARK);
  return sqrt(quark_weight(settings, curtain) * pow(settings->strange_diquark, strange_quarks) *
              pow(settings->spin_1_diquark, spin));
}

/* Of one break. Two equal quarks can be made in two ways. */
static double break_weight(const ktm_string_settings *settings, int curtain, int vertex, int spin) {
  const double states = (2 * spin + 1) * (curtain == vertex ? 2 : 1);
  return states * quark_weight(settings, vertex) *
         root_suppression(settings, curtain, vertex, spin);
}

static double direct_weight(const ktm_string_settings *settings, int curtain, int vertex,
                            int spin) {
  return break_weight(settings, curtain, vertex, spin) *
         root_suppression(settings, curtain, vertex, spin);
}

/* Of a break next to the popcorn meson. */
static double meson_side_weight(const ktm_string_settings *settings, int curtain, int vertex,
                                int spin) {
  return break_weight(settings, curtain, vertex, spin) *
         (vertex == KTM_S_QUARK ? strange_meson : 1);
}

/* Of all that can follow the first break of a popcorn pair. */
static double curtain_weight(const ktm_string_settings *settings, int curtain) {
  double sum = 0;
  FOR_EACH_VERTEX(curtain, vertex, spin) sum += meson_side_weight(settings, curtain, vertex, spin);
  return settings->popcorn / 3 * (curtain == KTM_S_QUARK ? strange_curtain : 1) * sum;
}

/* How often a diquark finds a quark with which SU(6) accepts it. */
static double baryon_weight(const ktm_string_settings *settings, int32_t diquark) {
  double sum = 0;
  for (int quark = KTM_D_QUARK; quark <= KTM_S_QUARK; quark++)
    sum += quark_weight(settings, quark) * ktm_project(settings, quark, diquark).total;
  return sum * ktm_largest_su6_weight(settings, diquark);
}

static void add(ktm_breaks *breaks, ktm_break one) {
  KTM_ASSERT(breaks->count < KTM_MOST_BREAKS);
  if (one.chance <= 0) return;
  for (ktm_break *old = breaks->item; old < breaks->item + breaks->count; old++)
    if (old->next.id == one.next.id && old->next.curtain == one.next.curtain) {
      old->chance += one.chance;
      return;
    }
  breaks->item[breaks->count++] = one;
}

static void normalise(ktm_breaks *breaks, int first, double total) {
  double sum = 0;
  for (int i = first; i < breaks->count; i++)
    sum += breaks->item[i].chance;
  for (int i = first; i < breaks->count; i++)
    breaks->item[i].chance *= total / sum;
}

static void add_quarks(const ktm_string_settings *settings, int32_t end, ktm_breaks *breaks) {
  for (int quark = KTM_D_QUARK; quark <= KTM_S_QUARK; quark++) {
    const int32_t partner = ktm_is_triplet(end) ? -quark : quark;
    add(breaks, (ktm_break){partner, end, {-partner, 0}, quark_weight(settings, quark)});
  }
}

static void add_diquarks(const ktm_string_settings *settings, int32_t end, ktm_breaks *breaks) {
  for (int curtain = KTM_D_QUARK; curtain <= KTM_S_QUARK; curtain++) {
    const double popcorn = curtain_weight(settings, curtain);
    FOR_EACH_VERTEX(curtain, vertex, spin) {
      const int32_t partner = (end > 0 ? 1 : -1) * ktm_diquark_code(curtain, vertex, spin);
      /* It undoes the division in ktm_project. */
      const double su6 = ktm_largest_su6_weight(settings, partner);
      add(breaks,
          (ktm_break){
              end, partner, {-partner, 0}, su6 * direct_weight(settings, curtain, vertex, spin)});
      add(breaks, (ktm_break){end,
                              partner,
                              {-partner, curtain},
                              su6 * popcorn * meson_side_weight(settings, curtain, vertex, spin)});
    }
  }
}

static int other_quark(ktm_end_flavours end) {
  const ktm_diquark diquark = ktm_diquark_of(end.id);
  return diquark.heavier + diquark.lighter - end.curtain;
}

static void add_popcorn_mesons(const ktm_string_settings *settings, ktm_end_flavours end,
                               ktm_breaks *breaks) {
  const int sign = end.id > 0 ? 1 : -1;
  FOR_EACH_VERTEX(end.curtain, vertex, spin) {
    const int32_t next = ktm_diquark_code(end.curtain, vertex, spin);
    add(breaks, (ktm_break){sign * other_quark(end),
                            -sign * vertex,
                            {sign * next, 0},
                            meson_side_weight(settings, end.curtain, vertex, spin) *
                                baryon_weight(settings, next)});
  }
}

ktm_breaks ktm_breaks_at(const ktm_string_settings *settings, ktm_end_flavours end) {
  ktm_breaks breaks = {0};
  if (end.curtain) add_popcorn_mesons(settings, end, &breaks);
  /* Also for a curtain that the settings never make. */
  if (breaks.count == 0) add_quarks(settings, end.id, &breaks);
  const double diquarks = ktm_is_diquark(end.id) ? 0 : settings->diquark / (1 + settings->diquark);
  normalise(&breaks, 0, 1 - diquarks);
  if (diquarks > 0) {
    const int first = breaks.count;
    add_diquarks(settings, end.id, &breaks);
    normalise(&breaks, first, diquarks);
  }
  return breaks;
}

/* How often a leading diquark has this curtain, over how often none. The numbers are measured on
 * Pythia's decays, with spin 1 and a popcorn rate of 0.5. Rows are the curtain and columns the
 * other quark: d, u, s, and c or b. */
static double leading_popcorn(const ktm_string_settings *settings, ktm_end_flavours end) {
  static const double measured[4][4] = {
      {3.3, 1.19, 1.6, 1.8}, {1.19, 3.3, 1.6, 1.8}, {0.75, 0.75, 2.57, 0.78}, {1.3, 1.3, 1.27, 0}};
  const int other = other_quark(end);
  return measured[end.curtain - 1 - (end.curtain == KTM_B_QUARK)]
                 [other - 1 - (other == KTM_B_QUARK)] *
         settings->popcorn / 0.5 *
         (ktm_diquark_of(end.id).spin ? 1 : sqrt(settings->spin_1_diquark));
}

int ktm_leading_curtain(const ktm_string_settings *settings, int32_t id, double uniform) {
  const ktm_diquark diquark = ktm_diquark_of(id);
  const ktm_end_flavours first = {id, diquark.heavier}, second = {id, diquark.lighter};
  const double with_first = leading_popcorn(settings, first);
  const double with_any =
      with_first + (first.curtain != second.curtain ? leading_popcorn(settings, second) : 0);
  const double drawn = (1 + with_any) * uniform;
  return drawn < with_first ? first.curtain : drawn < with_any ? second.curtain : 0;
}
