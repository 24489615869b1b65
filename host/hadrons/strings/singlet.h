/* A colour singlet: a chain of partons, and the hadrons that it becomes. */
#ifndef KTM_HOST_HADRONS_STRINGS_SINGLET_H
#define KTM_HOST_HADRONS_STRINGS_SINGLET_H

#include "host/hadrons/hadron.h"
#include "kernels/math/stream.h"

typedef struct {
  ktm_momentum momentum;
  double mass;
  ktm_species species;
} ktm_primary;

typedef struct {
  ktm_momentum *partons; /* from the colour triplet to the antitriplet */
  int count;
  int32_t end[2]; /* their codes; 0 for a loop of gluons */
  ktm_momentum total;
  double excess; /* of its mass over its ends' constituents */
  int string;    /* the first singlet of the event that it has exchanged momentum with */

  ktm_stream stream; /* with the item, the address of its own random numbers */
  uint32_t item;

  /* In the order of rank: those of the first end from the front, those of the other at the back. */
  ktm_primary *hadrons;
  int room, made[2];
} ktm_singlet;

/* Of a piece of string, above the mass of an end's parton, in GeV. */
#define KTM_LEAST_PIECE_MASS 0.3

static inline bool ktm_is_loop(const ktm_singlet *singlet) {
  return singlet->end[0] == 0;
}

static inline int ktm_hadrons_made(const ktm_singlet *singlet) {
  return singlet->made[0] + singlet->made[1];
}

static inline bool ktm_awaits_hadrons(const ktm_singlet *singlet) {
  return singlet->count > 0 && ktm_hadrons_made(singlet) == 0;
}

static inline ktm_primary *ktm_hadron_of_rank(const ktm_singlet *singlet, int rank) {
  return &singlet->hadrons[rank + (rank >= singlet->made[0]) *
                                      (singlet->room - ktm_hadrons_made(singlet))];
}

/* Neighbours whose piece is lighter than this act on a string as one parton, and are joined, the
 * closest first. Two partons always stay. */
void ktm_join_close_partons(ktm_singlet *singlet, double least_mass);

#endif
