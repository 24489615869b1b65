/* A hard event as the skeleton of a shower: its clustering tree, with the range of angles over
 * which each piece of each line radiates, and the scale of the veto. */
#ifndef KTM_HOST_SHOWER_HISTORY_H
#define KTM_HOST_SHOWER_HISTORY_H

#include "host/merging/shower_rules.h"
#include "host/shower/colour.h"
#include "kernels/event/hard_event.h"

enum { KTM_KEPT, KTM_REMOVED };

/* Unlike ktm_vec3, it has the same layout in lane code and elsewhere. */
typedef struct {
  float x, y, z;
} ktm_float3;

/* A line from one node to the next, or to the final state. Angles are 2 (1 - cos theta). */
typedef struct {
  float energy; /* the sum of its partons' momenta */
  ktm_float3 direction;
  float start, stop; /* it radiates between these; not at all if start <= stop */
  int8_t parton;     /* that carries the line */
  int8_t flavour;    /* 0 for a gluon */
  uint8_t members;   /* a bit for each parton that descends from it */
  /* The node that an internal segment ends at. */
  int8_t daughter[2];
  float angle2;
  ktm_float3 normal; /* removed x kept */
} ktm_segment;

/* Segment i ends in parton i, and segment partons + i at node i. */
typedef struct {
  int partons;
  int root[2];
  float veto;    /* GeV */
  float ceiling; /* the largest kT, above the veto, that may still be absorbed */

  ktm_segment segment[KTM_MAX_PARTONS + KTM_MAX_NODES];
} ktm_history;

void ktm_history_of(const ktm_hard_event *event, const ktm_shower_rules *rules,
                    double merging_scale, ktm_history *history);

/* The parton beside which a gluon goes when an internal segment emits it on one side: the one whose
 * colour line leaves the partons inside the gluon's angle, which radiate as one. */
int ktm_coherent_emitter(const ktm_history *history, const ktm_colours *colours, int segment,
                         float angle2, int side);

/* Whether a gluon from a segment lands so near to another, more energetic hard parton that Durham
 * does not resolve the two at the veto. It then makes no jet, whatever its own kT. */
bool ktm_is_absorbed(const ktm_history *history, int segment, double energy, ktm_float3 direction);

#endif
