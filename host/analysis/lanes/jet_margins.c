#define KTM_SINGLE 1

#include "host/analysis/jet_margins.h"

#include "kernels/event/cluster.h"

#include <stdbool.h>

/* Lanes with fewer partons are filled with empty ones, which merge first and change nothing. */
static void load_lists(const ktm_parton_list *states, const uint8_t *places, int used, int partons,
                       ktm_vec4 *momenta) {
  memset(momenta, 0, (size_t)partons * sizeof *momenta);
  for (int lane = 0; lane < used; lane++) {
    const ktm_parton_list *state = &states[places[lane]];
    for (int i = 0; i < state->count; i++) {
      const ktm_momentum *p = &state->partons[i].momentum;
      KTM_LANE(momenta[i].e, lane) = (float)p->e;
      KTM_LANE(momenta[i].p.x, lane) = (float)p->px;
      KTM_LANE(momenta[i].p.y, lane) = (float)p->py;
      KTM_LANE(momenta[i].p.z, lane) = (float)p->pz;
    }
  }
}

KTM_KERNEL ktm_real rounded(const double *values) {
#if KTM_LANES == 1
  return (float)*values;
#else
  double wide __attribute__((vector_size(KTM_LANES * sizeof(double))));
  memcpy(&wide, values, sizeof wide);
  return __builtin_convertvector(wide, ktm_real);
#endif
}

static void load_tile(const ktm_momentum_tile *tile, int column, int partons, ktm_vec4 *momenta) {
  for (int i = 0; i < partons; i++) {
    const ktm_tile_row *row = &tile->rows[i];
    momenta[i] =
        vec4(rounded(row->e + column),
             vec3(rounded(row->px + column), rounded(row->py + column), rounded(row->pz + column)));
  }
}

KTM_KERNEL ktm_jet_pair closest_pair(const ktm_jet *jets, int count) {
  ktm_jet_pair best = {lane_of(INFINITY), lane_of(0), lane_of(1)};
  for (int j = 1; j < count; j++) {
    const ktm_real before = best.kt2;
    ktm_real place = lane_of(0);
    for (int i = 0; i < j; i++, place += 1) {
      const ktm_real kt2 = durham_kt2(jets[i], jets[j]);
      best.first = lane_select(kt2 < best.kt2, place, best.first);
      best.kt2 = lane_min(kt2, best.kt2);
    }
    best.second = lane_select(best.kt2 < before, place, best.second);
  }
  return best;
}

KTM_KERNEL void place_jet(ktm_mask mask, const ktm_jet *jet, ktm_jet *place) {
  place->energy = lane_select(mask, jet->energy, place->energy);
  place->momentum = lane_select(mask, jet->momentum, place->momentum);
  place->direction = select3(mask, jet->direction, place->direction);
}

/* The sum takes the place of the first, and the last jet that of the second. */
KTM_KERNEL void merge_pair(ktm_jet *jets, int count, ktm_jet_pair pair) {
  const ktm_jet sum = joined_jet(jet_at(jets, 0, count - 1, pair.first),
                                 jet_at(jets, 1, count, pair.second), lane_of(0));
  for (int i = 0; i < count - 1; i++) {
    place_jet(pair.second == KTM_C(i), &jets[count - 1], &jets[i]);
    place_jet(pair.first == KTM_C(i), &sum, &jets[i]);
  }
}

static ktm_real margins_of(ktm_jet_bounds bounds, const ktm_vec4 *momenta, int partons) {
  if (partons < bounds.least) return lane_of(-bounds.root_y_cut);
  ktm_jet jets[KTM_MOST_MARGIN_PARTONS];
  ktm_real energy = lane_of(KTM_C(1e-30));
  for (int i = 0; i < partons; i++) {
    jets[i] = jet_of(momenta[i], lane_of(0), lane_of(0));
    energy += momenta[i].e;
  }
  const int fewest = bounds.least > 1 ? bounds.least : bounds.most + 1;
  /* There are `count` jets or more as long as the cut is below this. */
  ktm_real largest = lane_of(0), above_most = largest;
  for (int count = partons; count >= fewest; count--) {
    const ktm_jet_pair pair = closest_pair(jets, count);
    largest = lane_max(largest, pair.kt2);
    if (count > bounds.most) above_most = largest;
    if (count > fewest) merge_pair(jets, count, pair);
  }
  ktm_real margin = lane_of(1);
  if (bounds.least > 1) margin = lane_sqrt(largest) / energy - bounds.root_y_cut;
  if (bounds.most > 0)
    margin = lane_min(margin, bounds.root_y_cut - lane_sqrt(above_most) / energy);
  return margin;
}

/* Lists by rising size the states that are to be clustered, so that lanes have like work. */
static int sort_by_size(const ktm_parton_list *states, size_t count, uint8_t *places) {
  int start[KTM_MOST_MARGIN_PARTONS + 2] = {0};
  for (size_t k = 0; k < count; k++)
    if (states[k].count <= KTM_MOST_MARGIN_PARTONS) start[states[k].count + 1]++;
  for (int size = 0; size <= KTM_MOST_MARGIN_PARTONS; size++)
    start[size + 1] += start[size];
  for (size_t k = 0; k < count; k++)
    if (states[k].count <= KTM_MOST_MARGIN_PARTONS) places[start[states[k].count]++] = (uint8_t)k;
  return start[KTM_MOST_MARGIN_PARTONS + 1];
}

/* Gives all states the margin 1. Returns whether there is a bound. */
static bool begin(ktm_jet_bounds bounds, size_t count, float *margins) {
  KTM_ASSERT(count <= KTM_MOST_MARGIN_STATES);
  for (size_t k = 0; k < count; k++)
    margins[k] = 1;
  return bounds.least > 1 || bounds.most > 0;
}

static void find(ktm_jet_bounds bounds, const ktm_parton_list *states, size_t count,
                 float *margins) {
  if (!begin(bounds, count, margins)) return;
  uint8_t places[KTM_MOST_MARGIN_STATES] = {0};
  const int listed = sort_by_size(states, count, places);
  for (int first = 0; first < listed; first += KTM_LANES) {
    const int used = listed - first < KTM_LANES ? listed - first : KTM_LANES;
    const int partons = states[places[first + used - 1]].count;
    ktm_vec4 momenta[KTM_MOST_MARGIN_PARTONS];
    load_lists(states, places + first, used, partons, momenta);
    const ktm_real margin = margins_of(bounds, momenta, partons);
    for (int lane = 0; lane < used; lane++)
      margins[places[first + lane]] = KTM_LANE(margin, lane);
  }
}

static void find_in_tiles(ktm_jet_bounds bounds, const ktm_momentum_tile *tiles, size_t count,
                          float *margins) {
  if (!begin(bounds, count, margins)) return;
  for (size_t first = 0; first < count; first += KTM_LANES) {
    const ktm_momentum_tile *tile = &tiles[first / KTM_TILE_STATES];
    const int column = (int)(first % KTM_TILE_STATES), *sizes = tile->partons + column;
    int partons = 0;
    for (int lane = 0; lane < KTM_LANES; lane++)
      if (sizes[lane] <= KTM_MOST_MARGIN_PARTONS && sizes[lane] > partons) partons = sizes[lane];
    ktm_vec4 momenta[KTM_MOST_MARGIN_PARTONS];
    load_tile(tile, column, partons, momenta);
    const ktm_real margin = margins_of(bounds, momenta, partons);
    for (int lane = 0; lane < KTM_LANES; lane++)
      if (sizes[lane] <= partons) margins[tile->state[column + lane]] = KTM_LANE(margin, lane);
  }
}

const ktm_margin_finder KTM_FOR_THIS_ISA(ktm_margin_finder) = {find, find_in_tiles};
