/* Events. Energies are in GeV, weights in pb. The electron moves along +z. For a file of
 * another program, event_file.h tells the beams and the unit of the weights. */
#ifndef KTMERGE_EVENT_H
#define KTMERGE_EVENT_H

#include <stddef.h>
#include <stdint.h>

enum {
  KTM_MAX_PARTONS = 8,
  KTM_MAX_PAIRS = KTM_MAX_PARTONS / 2,
  KTM_MAX_NODES = KTM_MAX_PARTONS - 2,
  KTM_MAX_WEIGHTS = 64
};

typedef struct {
  double e, px, py, pz;
} ktm_momentum;

typedef struct {
  ktm_momentum momentum;
  double mass;
  int32_t id;                 /* PDG code */
  int32_t colour, anticolour; /* Les Houches tags from 501; 0 for none */
} ktm_particle;

typedef enum { KTM_Q_TO_QG, KTM_G_TO_GG, KTM_G_TO_QQ } ktm_branching;

/* One step of the kT clustering. Objects carry the index of a parton: `removed` is added to
 * `kept`. The kept one is the quark in q -> q g, and otherwise the more energetic of the two. */
typedef struct {
  double scale; /* Durham kT, raised to the merging scale if it lies below */
  int8_t kind;  /* a ktm_branching */
  int8_t kept, removed;
} ktm_node;

/* A view of one event. Its arrays belong to whatever produced it. */
typedef struct {
  uint64_t number;               /* from 0, over the whole run and all of its shards */
  const double *weights;         /* the driving scheme's, then the named ones */
  const ktm_particle *particles; /* partons or stable particles, then photons from the beams */
  const ktm_particle *hard;      /* the matrix-element partons, before the shower */
  const ktm_node *nodes;         /* hard_count - 2, in the order of clustering; or NULL */
  int32_t weight_count, particle_count, hard_count;
  double beam_energy[2]; /* electron and positron, before they radiate */
  double scale;          /* the softest node, or the partons' energy when there is none */
  double alpha_s;        /* at the merging scale */
} ktm_event;

#endif
