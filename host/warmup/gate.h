/* A gate: a roulette on one number, which is low only for events that seldom pass the cuts. */
#ifndef KTM_HOST_WARMUP_GATE_H
#define KTM_HOST_WARMUP_GATE_H

#include <stdbool.h>
#include <stddef.h>

/* Zero-initialised, it is open. */
typedef struct {
  bool is_set;
  double edge, chance_below;
} ktm_gate;

static inline double ktm_gate_chance(ktm_gate gate, double margin) {
  return gate.is_set && margin < gate.edge ? gate.chance_below : 1;
}

typedef struct {
  double margin, pb;
} ktm_passed_margin;

/* The gate below whose edge lies this share of the cross section that passes; an open one if the
 * events are too few to tell. It sorts them. */
ktm_gate ktm_fit_gate(ktm_passed_margin *passed, size_t count, double share);

#endif
