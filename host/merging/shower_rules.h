/* What a weighting scheme asks of the shower. All zeros but the couplings is hep-ph/0109231. */
#ifndef KTM_HOST_MERGING_SHOWER_RULES_H
#define KTM_HOST_MERGING_SHOWER_RULES_H

#include "host/qcd/coupling_table.h"
#include "ktmerge/event.h"

#include <stdbool.h>

typedef enum {
  KTM_START_AT_CREATION,      /* each parton at the node that created it (section 3.2) */
  KTM_START_AT_MERGING_SCALE, /* the mistake of section 3.1 */
  /* Every line of the tree radiates between the angles of its nodes, and the veto spares a gluon
   * that another hard parton absorbs. */
  KTM_START_TRUNCATED
} ktm_shower_start;

/* The two treatments of g -> q qbar in section 3.2, for KTM_START_AT_CREATION. */
typedef enum {
  KTM_PAIR_EVOLVES_AS_GLUON, /* down to the pair's node, where the quarks start */
  KTM_PAIR_STARTS_AT_GLUON   /* the quarks start at the node that created the gluon */
} ktm_pair_treatment;

typedef enum { KTM_COLOUR_LARGE_NC, KTM_COLOUR_TREE } ktm_colour_choice;

typedef struct {
  ktm_shower_start start;
  ktm_pair_treatment pairs;
  ktm_colour_choice colour;
  int highest_partons; /* the multiplicity that is vetoed at its softest node, or 0 */
  /* The shower runs with coupling[0] and reweights to each other one that differs from it. */
  int weight_count;
  ktm_branching_coupling coupling[KTM_MAX_WEIGHTS];
} ktm_shower_rules;

#endif
