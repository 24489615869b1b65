/* Clustering, weighting schemes of your own, and weights of your own states: docs/schemes.md. */
#ifndef KTMERGE_SCHEMES_H
#define KTMERGE_SCHEMES_H

#include "ktmerge/event.h"
#include "ktmerge/settings.h"

/* A matrix-element state in its rest frame, its tree, and what `ckkw` makes of them. */
typedef struct {
  int partons;
  const int32_t *ids;
  const ktm_momentum *momenta;
  const ktm_node *nodes; /* partons - 2, in the order of clustering */
  const double *alpha_s; /* at each node */
  double sudakov;        /* the product of all Sudakov factors */
  double energy, merging_scale;
} ktm_clustered_state;

/* The weight of a state whose amplitude is taken at alpha_s = 1. For `ckkw` it is the product of
 * `sudakov` and every `alpha_s`. It is called from several threads at once, and must give equal
 * states equal weights. */
typedef double (*ktm_scheme_function)(void *context, const ktm_clustered_state *state);

/* Lets the settings `scheme` and `weights` use this name, which is made of letters, digits and
 * dashes. The context outlives all that is made from the settings. */
KTM_API ktm_status ktm_settings_add_scheme(ktm_settings *settings, const char *name,
                                           ktm_scheme_function function, void *context,
                                           ktm_error *error);

#endif
