/* The objects of a jet clustering in the E scheme, and the pair that comes next. That pair is
 * always an object and its nearest neighbour in angle, so keeping those makes the cost quadratic
 * (Cacciari and Salam, hep-ph/0512210). */
#ifndef KTM_HOST_ANALYSIS_CLUSTERING_H
#define KTM_HOST_ANALYSIS_CLUSTERING_H

#include "host/analysis/neighbours.h"
#include "host/analysis/scratch.h"
#include "ktmerge/observables.h"

enum { KTM_CLUSTERING_COLUMNS = 10 }; /* the neighbours', and a momentum */

typedef struct {
  ktm_neighbours rows;
  ktm_momentum *momenta;
  const ktm_neighbour_search *search;
  ktm_jet_algorithm algorithm;
  int candidate; /* the last result of the search */
  double inverse_s;
  _Alignas(KTM_LANE_ALIGNMENT) double stack[KTM_CLUSTERING_COLUMNS * KTM_STACK_PARTICLES];
} ktm_clustering;

typedef struct {
  int soft, hard; /* rows; of equal energies, the later one is the softer */
  double y;       /* Durham's (hep-ph/0109231, eq. 1.1) */
} ktm_jet_pair;

/* The instruction set changes nothing but the speed. */
ktm_status ktm_clustering_start(ktm_clustering *c, const ktm_momentum *momenta, size_t count,
                                ktm_jet_algorithm algorithm, ktm_isa isa, ktm_error *error);
void ktm_clustering_free(ktm_clustering *c);

/* With two objects or more: Durham's pair with the smallest y, or Cambridge's at the smallest
 * angle.
 */
ktm_jet_pair ktm_next_pair(ktm_clustering *c);
/* In both, the last object takes the row of the softer one. */
void ktm_merge_pair(ktm_clustering *c, ktm_jet_pair pair);
void ktm_remove_softer(ktm_clustering *c, ktm_jet_pair pair);

/* Takes back the last of those two steps, given the momenta before it. After any number of these,
 * the neighbours are to be found again. */
void ktm_restore_pair(ktm_clustering *c, ktm_jet_pair pair, ktm_momentum soft, ktm_momentum hard);
void ktm_find_neighbours(ktm_clustering *c);

#endif
