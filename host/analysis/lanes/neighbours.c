/* Compiled for each instruction set, without fused multiplications: all find the same rows. */
#include "host/analysis/neighbours.h"

#include "kernels/math/vectors.h"

#include <stdbool.h>

#define NEAR 1e-100 /* keeps a tagged zero from being a slow, subnormal number */

#if KTM_LANES > 1
typedef ktm_word tags;
#else
typedef uint64_t tags;
#endif
typedef ktm_real block __attribute__((may_alias));

KTM_KERNEL tags bits_of(ktm_real value) {
  tags bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

KTM_KERNEL ktm_real tagged(ktm_real value, tags tag) {
  tags bits = (bits_of(value) & ~(uint64_t)KTM_NO_TAG) | tag;
  memcpy(&value, &bits, sizeof bits);
  return value;
}

KTM_KERNEL tags tag_everywhere(int row) {
  return (tags){0} + (uint64_t)row;
}

KTM_KERNEL tags first_rows(void) {
  tags rows = {0};
  for (int lane = 0; lane < KTM_LANES; lane++)
    KTM_LANE(rows, lane) = (uint64_t)lane;
  return rows;
}

KTM_KERNEL double smallest_lane(ktm_real value) {
  double lanes[KTM_LANES];
  memcpy(lanes, &value, sizeof lanes);
  KTM_UNROLL
  for (int half = KTM_LANES / 2; half > 0; half /= 2)
    for (int lane = 0; lane < half; lane++)
      lanes[lane] = lanes[lane] < lanes[lane + half] ? lanes[lane] : lanes[lane + half];
  return lanes[0];
}

KTM_KERNEL ktm_vec3 directions_from(const ktm_neighbours *n, int first) {
  return vec3(*(block *)(n->x + first), *(block *)(n->y + first), *(block *)(n->z + first));
}

KTM_KERNEL ktm_vec3 direction_of(const ktm_neighbours *n, int row) {
  return vec3(lane_of(n->x[row]), lane_of(n->y[row]), lane_of(n->z[row]));
}

KTM_KERNEL ktm_real gap_between(ktm_vec3 a, ktm_vec3 b, ktm_mask is_same) {
  return norm2(sub3(a, b)) + lane_select(is_same, lane_of(KTM_UNUSED_GAP), lane_of(NEAR));
}

KTM_KERNEL ktm_real products(const ktm_neighbours *n, int first, ktm_real gaps, tags rows) {
  return tagged(*(block *)(n->factor + first) * gaps, rows);
}

/* The two smallest of the values that a lane has met. */
typedef struct {
  ktm_real first, second;
} two_least;

KTM_KERNEL two_least with(two_least least, ktm_real value) {
  return (two_least){lane_min(value, least.first),
                     lane_min(lane_max(value, least.first), least.second)};
}

static int find_all(const ktm_neighbours *columns) {
  const ktm_neighbours n = *columns;
  const ktm_real far = lane_of(KTM_UNUSED_GAP);
  ktm_real smallest = far;
  tags rows = first_rows();
  for (int first = 0; first < n.count; first += KTM_LANES, rows += KTM_LANES) {
    const ktm_vec3 directions = directions_from(&n, first);
    two_least gaps = {far, far};
    tags other = {0};
    for (int row = 0; row < n.count; row++, other += 1)
      gaps =
          with(gaps, tagged(gap_between(direction_of(&n, row), directions, rows == other), other));
    *(block *)(n.gap + first) = gaps.first;
    *(block *)(n.next_gap + first) = gaps.second;
    smallest = lane_min(products(&n, first, gaps.first, rows), smallest);
  }
  return ktm_tag_of(smallest_lane(smallest));
}

/* A block's gaps after the row past the last has moved to `removed`, and `changed` has turned. */
KTM_KERNEL two_least gaps_left(const ktm_neighbours *n, int first, int removed, int changed) {
  const ktm_real gap = *(block *)(n->gap + first), next = *(block *)(n->next_gap + first);
  const tags old = bits_of(gap) & KTM_NO_TAG;
  const ktm_mask has_gone = old == tag_everywhere(removed);
  const ktm_mask has_turned = old == tag_everywhere(changed);
  const ktm_real kept =
      lane_select(old == tag_everywhere(n->count), tagged(gap, tag_everywhere(removed)), gap);
  const ktm_real bound = tagged(next, tag_everywhere(KTM_NO_TAG));
  return (two_least){lane_select(has_gone | has_turned, bound, kept), next};
}

static int after_removal(const ktm_neighbours *columns, int removed) {
  const ktm_neighbours n = *columns;
  ktm_real smallest = lane_of(KTM_UNUSED_GAP);
  tags rows = first_rows();
  for (int first = 0; first < n.count; first += KTM_LANES, rows += KTM_LANES) {
    const ktm_real gaps = gaps_left(&n, first, removed, removed).first;
    *(block *)(n.gap + first) = gaps;
    smallest = lane_min(products(&n, first, gaps, rows), smallest);
  }
  return ktm_tag_of(smallest_lane(smallest));
}

/* Finds the neighbour of `row`. After a merging it also offers that row to all others. */
KTM_KERNEL int search(const ktm_neighbours *columns, int row, bool merged, int removed,
                      int changed) {
  const ktm_neighbours n = *columns;
  const ktm_vec3 direction = direction_of(&n, row);
  const ktm_real far = lane_of(KTM_UNUSED_GAP);
  const tags own = tag_everywhere(row);
  two_least found = {far, far};
  ktm_real smallest = far;
  tags rows = first_rows();
  for (int first = 0; first < n.count; first += KTM_LANES, rows += KTM_LANES) {
    block *gaps = (block *)(n.gap + first);
    const ktm_real gap = gap_between(direction, directions_from(&n, first), rows == own);
    found = with(found, tagged(gap, rows));
    if (merged) {
      const two_least offered = with(gaps_left(&n, first, removed, changed), tagged(gap, own));
      *(block *)(n.next_gap + first) = offered.second;
      *gaps = offered.first;
    }
    smallest = lane_min(lane_select(rows == own, far, products(&n, first, *gaps, rows)), smallest);
  }
  const double nearest = smallest_lane(found.first);
  const ktm_real product = tagged(lane_of(n.factor[row] * nearest), own);
  n.gap[row] = nearest;
  n.next_gap[row] = smallest_lane(lane_select(found.first == nearest, found.second, found.first));
  return ktm_tag_of(smallest_lane(lane_min(product, smallest)));
}

static int find_one(const ktm_neighbours *rows, int row) {
  return search(rows, row, false, 0, 0);
}

static int after_merging(const ktm_neighbours *rows, int removed, int changed) {
  return search(rows, changed == rows->count ? removed : changed, true, removed, changed);
}

const ktm_neighbour_search KTM_FOR_THIS_ISA(ktm_neighbour_search) = {find_all, find_one,
                                                                     after_removal, after_merging};
