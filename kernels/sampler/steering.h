/* How the cuts on jets steer a channel: a model of the chance that a state passes them after the
 * shower, and how often to make and to shower a state with that chance. docs/cuts.md has the
 * method.
 */
#ifndef KTM_KERNELS_SAMPLER_STEERING_H
#define KTM_KERNELS_SAMPLER_STEERING_H

#include "kernels/math/constant.h"
#include "ktmerge/event.h"

/* The features of a state: its nodal scales over its energy, and its partons' energies, each from
 * the largest down; then its energy. */
enum {
  KTM_FIRST_ENERGY_FEATURE = KTM_MAX_NODES,
  KTM_TOTAL_ENERGY_FEATURE = KTM_FIRST_ENERGY_FEATURE + KTM_MAX_PARTONS,
  KTM_FEATURES
};

enum { KTM_STEERING_TERMS = 7, KTM_TERM_PIECES = 5 };

/* Linear between its knots, and constant outside them. It is 0 at the first. */
typedef struct {
  int feature;
  ktm_constant knot[KTM_TERM_PIECES + 1], slope[KTM_TERM_PIECES];
} ktm_steering_term;

/* The log-odds of passing are the intercept plus the terms. */
typedef struct {
  int term_count;
  ktm_constant intercept;
  ktm_steering_term term[KTM_STEERING_TERMS];
} ktm_pass_model;

/* All are chances of passing. */
typedef struct {
  ktm_constant reshower_below; /* fewer states are made, and each is showered more often */
  ktm_constant roulette_below; /* fewer showers are made, and an event that passes weighs more */
  ktm_constant roulette_scale; /* the share of those showers is the root of the chance over this */
} ktm_steering_policy;

typedef struct {
  int steers;
  ktm_pass_model model;
  ktm_steering_policy policy;
} ktm_steering;

#endif
