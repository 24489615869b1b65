/* The PDG codes of quarks and diquarks: 2 is u, and 3201 is su with spin 0. */
#ifndef KTM_HOST_HADRONS_STRINGS_FLAVOUR_CODES_H
#define KTM_HOST_HADRONS_STRINGS_FLAVOUR_CODES_H

#include "kernels/math/precondition.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

enum { KTM_D_QUARK = 1, KTM_U_QUARK, KTM_S_QUARK, KTM_C_QUARK, KTM_B_QUARK };

/* Five quarks, then a diquark for each ordered pair: spin 0 if the first is the lighter. */
enum { KTM_END_FLAVOURS = KTM_B_QUARK * (1 + KTM_B_QUARK) };

typedef struct {
  int heavier, lighter, spin;
} ktm_diquark;

static inline bool ktm_is_diquark(int32_t id) {
  return abs(id) > 1000;
}

static inline ktm_diquark ktm_diquark_of(int32_t id) {
  return (ktm_diquark){abs(id) / 1000, abs(id) / 100 % 10, abs(id) % 10 / 2};
}

static inline int32_t ktm_diquark_code(int a, int b, int spin) {
  return (a > b ? 1000 * a + 100 * b : 1000 * b + 100 * a) + 2 * spin + 1;
}

/* A quark up to b, or a diquark of such. */
static inline bool ktm_can_end_string(int32_t id) {
  if (id >= -KTM_B_QUARK && id <= KTM_B_QUARK) return id != 0;
  if (id < -9999 || id > 9999) return false;
  const ktm_diquark d = ktm_diquark_of(id);
  return d.lighter >= 1 && d.lighter <= d.heavier && d.heavier <= KTM_B_QUARK && d.spin <= 1 &&
         (d.spin == 1 || d.lighter != d.heavier) &&
         abs(id) == ktm_diquark_code(d.heavier, d.lighter, d.spin);
}

/* From 0, whatever the sign. */
static inline int ktm_end_flavour(int32_t id) {
  KTM_ASSERT(ktm_can_end_string(id));
  if (!ktm_is_diquark(id)) return abs(id) - 1;
  const ktm_diquark d = ktm_diquark_of(id);
  return d.spin ? KTM_B_QUARK * d.heavier + d.lighter - 1 : KTM_B_QUARK * d.lighter + d.heavier - 1;
}

/* The positive code of that flavour. */
static inline int32_t ktm_end_code(int flavour) {
  const int first = flavour / KTM_B_QUARK, second = flavour % KTM_B_QUARK + 1;
  return first ? ktm_diquark_code(first, second, first >= second) : second;
}

/* A quark or an antidiquark. */
static inline bool ktm_is_triplet(int32_t id) {
  return (id > 0) != ktm_is_diquark(id);
}

#endif
