#include "host/warmup/gate.h"

#include "host/warmup/coarse.h"

#include <stdlib.h>

enum { TAIL_EVENTS = 40, FEWEST_EVENTS = 400 };
static const double chance_below = 1.0 / 32;
/* The tails fall more slowly far out than where they are seen. */
static const double tail_stretch = 1.5;

static int by_margin(const void *a, const void *b) {
  const double x = ((const ktm_passed_margin *)a)->margin,
               y = ((const ktm_passed_margin *)b)->margin;
  return (x > y) - (x < y);
}

ktm_gate ktm_fit_gate(ktm_passed_margin *passed, size_t count, double share) {
  if (count < FEWEST_EVENTS) return (ktm_gate){0};
  qsort(passed, count, sizeof *passed, by_margin);
  double total = 0, below = 0, depth = 0;
  for (size_t i = 0; i < count; i++)
    total += passed[i].pb;
  /* Too few events lie below the edge, so an exponential is fitted to the lowest. */
  size_t tail = 0;
  for (; tail + 1 < count && (tail < TAIL_EVENTS || below < share * total); tail++)
    below += passed[tail].pb;
  for (size_t i = 0; i < tail; i++)
    depth += passed[i].pb / below * (passed[tail].margin - passed[i].margin);
  const double edge = passed[tail].margin - tail_stretch * depth * log(below / (share * total));
  /* Below any value that many events share. */
  return (ktm_gate){true, ktm_coarse(edge - 1e-3, 10), chance_below};
}
