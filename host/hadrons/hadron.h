/* A particle that strings or decays have made. */
#ifndef KTM_HOST_HADRONS_HADRON_H
#define KTM_HOST_HADRONS_HADRON_H

#include "host/base/buffer.h"
#include "ktmerge/event.h"

/* A row of the particle table. An antiparticle has a row of its own. */
typedef uint16_t ktm_species;

/* In mm and mm/c. */
typedef struct {
  double t, x, y, z;
} ktm_position;

/* A mother that is no hadron: the particle came with the partons, or from string s. */
enum { KTM_FROM_INPUT = -1 };
#define KTM_FROM_STRING(s) (-2 - (s))

typedef struct {
  ktm_momentum momentum;
  ktm_position position; /* where it is made, in the laboratory */
  double mass;
  double lifetime; /* proper, in mm/c */
  int32_t id;
  int32_t mother; /* its index in the event, which is below this one's */
  ktm_species species;
  uint16_t daughter_count; /* 0: it is stable. Daughters stand next to each other. */
} ktm_hadron;

#endif
