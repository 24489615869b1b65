#include "host/hadrons/strings/multiplets.h"

#include "host/hadrons/particles.h"
#include "host/hadrons/strings/flavour_codes.h"
#include "kernels/math/constant.h"
#include "kernels/math/precondition.h"

#include <math.h>

/* Octet-singlet mixing in degrees, as in the Monash tune, and the angle of ideal mixing. */
static const double pseudoscalar_angle = -15, vector_angle = 36, ideal_angle = 54.7;

static void add(ktm_projections *list, int32_t id, double chance) {
  if (chance <= 0) return;
  KTM_ASSERT(list->count < KTM_MOST_PROJECTIONS && ktm_species_of(id) != KTM_NO_SPECIES);
  list->species[list->count] = ktm_species_of(id);
  list->chance[list->count++] = chance;
  list->total += chance;
}

/* A light quark and its own antiquark. `strange` is the share of s sbar in the lighter isoscalar.
 */
static void add_mixed(ktm_projections *list, int quark, int spin_digit, double chance,
                      double strange, const double suppression[2]) {
  const bool is_s = quark == KTM_S_QUARK;
  add(list, 110 + spin_digit, is_s ? 0 : chance / 2);
  add(list, 220 + spin_digit, chance * suppression[0] * (is_s ? strange : (1 - strange) / 2));
  add(list, 330 + spin_digit, chance * suppression[1] * (is_s ? 1 - strange : strange / 2));
}

static ktm_projections mesons(const ktm_string_settings *settings, int32_t a, int32_t b) {
  const int32_t heavier = abs(a) > abs(b) ? a : b;
  const int high = abs(heavier), low = abs(a) + abs(b) - high;
  const double ratios[] = {settings->vector_ud, settings->vector_ud, settings->vector_s,
                           settings->vector_c, settings->vector_b};
  const double vector = ratios[high - 1] / (1 + ratios[high - 1]);
  ktm_projections list = {0};
  if (high == low && high <= KTM_S_QUARK) {
    const double in_eta = sin((ideal_angle + pseudoscalar_angle) * KTM_PI / 180);
    const double in_omega = cos((ideal_angle + vector_angle) * KTM_PI / 180);
    add_mixed(&list, high, 1, 1 - vector, in_eta * in_eta,
              (const double[]){settings->eta, settings->eta_prime});
    add_mixed(&list, high, 3, vector, in_omega * in_omega, (const double[]){1, 1});
    return list;
  }
  /* The code is positive if the heavier flavour has a positive charge. */
  const int sign = high == low || (heavier > 0) == (high % 2 == 0) ? 1 : -1;
  add(&list, sign * (100 * high + 10 * low + 1), 1 - vector);
  add(&list, sign * (100 * high + 10 * low + 3), vector);
  return list;
}

typedef struct {
  double octet, decuplet;
} su6_weights;

/* The overlap of a diquark and a quark with the symmetric states of spin and flavour. */
static su6_weights su6_overlap(const ktm_string_settings *settings, ktm_diquark diquark,
                               bool repeats_a_flavour) {
  static const su6_weights overlaps[3][2] = {{{1. / 2, 0}, {3. / 4, 0}},
                                             {{1. / 6, 1. / 3}, {1. / 12, 2. / 3}},
                                             {{1. / 6, 1. / 3}, {0, 1}}};
  su6_weights weights =
      overlaps[diquark.spin + (diquark.heavier == diquark.lighter)][repeats_a_flavour];
  weights.decuplet *= settings->decuplet;
  return weights;
}

double ktm_largest_su6_weight(const ktm_string_settings *settings, int32_t diquark) {
  const su6_weights with_new = su6_overlap(settings, ktm_diquark_of(diquark), false);
  const su6_weights with_own = su6_overlap(settings, ktm_diquark_of(diquark), true);
  return fmax(with_new.octet + with_new.decuplet, with_own.octet + with_own.decuplet);
}

static ktm_projections baryons(const ktm_string_settings *settings, int quark, int32_t code) {
  const ktm_diquark diquark = ktm_diquark_of(code);
  const int high = quark > diquark.heavier ? quark : diquark.heavier;
  const int low = quark < diquark.lighter ? quark : diquark.lighter;
  const int middle = quark + diquark.heavier + diquark.lighter - high - low;
  const su6_weights weights =
      su6_overlap(settings, diquark, quark == diquark.heavier || quark == diquark.lighter);
  /* In a state like the Lambda the two lighter quarks have spin 0. */
  double lambda = 0;
  if (high > middle && middle > low)
    lambda = quark == high ? 1 - diquark.spin : diquark.spin ? 3. / 4 : 1. / 4;
  const double largest = ktm_largest_su6_weight(settings, code);
  const int sign = code > 0 ? 1 : -1;
  ktm_projections list = {0};
  add(&list, sign * (1000 * high + 100 * low + 10 * middle + 2), lambda * weights.octet / largest);
  add(&list, sign * (1000 * high + 100 * middle + 10 * low + 2),
      (1 - lambda) * weights.octet / largest);
  add(&list, sign * (1000 * high + 100 * middle + 10 * low + 4), weights.decuplet / largest);
  return list;
}

ktm_projections ktm_project(const ktm_string_settings *settings, int32_t quark, int32_t other) {
  KTM_ASSERT(!ktm_is_diquark(quark) && ktm_is_triplet(quark) != ktm_is_triplet(other));
  return ktm_is_diquark(other) ? baryons(settings, abs(quark), other)
                               : mesons(settings, quark, other);
}
