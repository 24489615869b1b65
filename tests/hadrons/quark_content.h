/* The net quarks of a parton or a hadron, from the digits of its PDG code alone. */
#ifndef KTM_TESTS_HADRONS_QUARK_CONTENT_H
#define KTM_TESTS_HADRONS_QUARK_CONTENT_H

#include <stdlib.h>

/* net[1] to net[5] are d to b. */
static inline void add_quarks(int net[6], int id, int factor) {
  const int code = abs(id), sign = id > 0 ? factor : -factor;
  const int first = code / 1000 % 10, second = code / 100 % 10, third = code / 10 % 10;
  if (code <= 5) net[code] += sign;
  if (code < 100) return;
  const int meson = second % 2 ? -sign : sign;
  if (first) net[first] += sign;
  net[second] += first ? sign : meson;
  if (third) net[third] += first ? sign : -meson;
}

static inline int has_net_quarks(const int net[6]) {
  return net[1] || net[2] || net[3] || net[4] || net[5];
}

#endif
