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

/* The calls below take `count` points of `partons` partons each, in any order. Parton i of point k
 * has the PDG code ids[k * partons + i], and likewise its momentum. The first bad point ends a call
 * with KTM_BAD_INPUT. */

/* Durham clustering with the forbidden pairs of hep-ph/0109231, in the frame of the momenta. Point
 * k gets partons - 2 nodes from nodes[k * (partons - 2)]. No scale is raised. */
KTM_API ktm_status ktm_cluster(int partons, size_t count, const int32_t *ids,
                               const ktm_momentum *momenta, ktm_node *nodes, ktm_error *error);

/* Immutable, so threads may share it. */
typedef struct ktm_weigher ktm_weigher;

/* Reads the settings of `ktmerge run`: weight 0 is `scheme`, and `weights` follow. Schemes that are
 * normalised by a run's warm-up are refused. */
KTM_API ktm_status ktm_weigher_alloc(const ktm_settings *settings, ktm_weigher **weigher,
                                     ktm_error *error);
KTM_API void ktm_weigher_free(ktm_weigher *weigher);

KTM_API int ktm_weigher_count(const ktm_weigher *weigher);
/* NULL past the last one. */
KTM_API const char *ktm_weigher_name(const ktm_weigher *weigher, int weight);

/* weights[k * ktm_weigher_count() + i] is the factor on the squared amplitude at alpha_s = 1: every
 * coupling and Sudakov factor, or 0 below the merging scale. Each point is in its rest frame, with
 * an energy that a run with these settings could have. */
KTM_API ktm_status ktm_weigher_evaluate(const ktm_weigher *weigher, int partons, size_t count,
                                        const int32_t *ids, const ktm_momentum *momenta,
                                        double *weights, ktm_error *error);

#endif
