/* An accepted matrix-element state: what the kernels hand to the host. */
#ifndef KTM_KERNELS_EVENT_HARD_EVENT_H
#define KTM_KERNELS_EVENT_HARD_EVENT_H

#include "ktmerge/event.h"

/* The partons are in their own rest frame, with the first beam along +z, in the order of their
 * large-Nc colour chain: a quark; gluons and (antiquark, quark) pairs
 * of one flavour; the first quark's antiquark. Neighbours are colour-connected, except the two
 * members of a pair. */
typedef struct {
  double weight;           /* pb, before division by the number of candidates */
  double scheme_weight;    /* the couplings and Sudakov factors that are part of it */
  double enhancement;      /* by which its scales and the cuts changed its acceptance */
  double pass_chance;      /* through the cuts on jets, by the model of its channel; or 1 */
  double estimate;         /* of the enhanced weight, without the amplitude */
  double correction;       /* the leading-colour weight over that, or 1 without the refinement */
  double energy;           /* of the partons together */
  double beam_energy[2];   /* of this collision */
  double beam_fraction[2]; /* of that, which enters the hard process */
  uint32_t candidate;
  int32_t partons;
  int8_t id[KTM_MAX_PARTONS];
  ktm_node node[KTM_MAX_NODES];
  ktm_momentum momentum[KTM_MAX_PARTONS];
} ktm_hard_event;

/* With the number of partons, this tells the channel of a final state. */
static inline int quark_pairs_in(const int8_t *ids, int partons) {
  int antiquarks = 0;
  for (int i = 0; i < partons; i++)
    antiquarks += ids[i] < 0;
  return antiquarks;
}

#endif
