/* How far final states are from the bounds on their number of jets. It clusters a state in each
 * lane, in single precision, so it is many times as quick as ktm_find_jets and only a guide. */
#ifndef KTM_HOST_ANALYSIS_JET_MARGINS_H
#define KTM_HOST_ANALYSIS_JET_MARGINS_H

#include "host/base/momentum_tile.h"
#include "kernels/cpu/isa.h"
#include "ktmerge/event.h"

/* The work grows as the cube of the partons, so larger states get the margin 1. */
enum { KTM_MOST_MARGIN_PARTONS = 40, KTM_MOST_MARGIN_STATES = 128 };

typedef struct {
  const ktm_particle *partons;
  int count;
} ktm_parton_list;

typedef struct {
  int least, most; /* 0: no bound */
  float root_y_cut;
} ktm_jet_bounds;

/* The margin is the root of the Durham resolution at which a bound is crossed, less that of the
 * cut, or the reverse: positive within the bounds, and 1 without any. */
typedef struct {
  void (*find)(ktm_jet_bounds bounds, const ktm_parton_list *states, size_t count, float *margins);
  void (*find_in_tiles)(ktm_jet_bounds bounds, const ktm_momentum_tile *tiles, size_t count,
                        float *margins);
} ktm_margin_finder;

KTM_DECLARE_FOR_EACH_ISA(const ktm_margin_finder, ktm_margin_finder);

#endif
