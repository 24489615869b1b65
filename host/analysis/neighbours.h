/* The nearest neighbour in angle of each object of a clustering, as columns for vector lanes. */
#ifndef KTM_HOST_ANALYSIS_NEIGHBOURS_H
#define KTM_HOST_ANALYSIS_NEIGHBOURS_H

#include "kernels/cpu/isa.h"

#include <stdint.h>
#include <string.h>

/* A tag in the last bits of a positive number makes the search for the smallest one a plain
 * minimum, with no branch to mispredict. It decides between numbers that agree to 12 digits. */
enum { KTM_NO_TAG = 8191 };

/* Columns are aligned for lanes, and have whole blocks of rows. */
enum { KTM_BLOCK_ROWS = KTM_LANE_ALIGNMENT / sizeof(double) };

/* The x and the gap of the unused rows of a block: no object is as far from another. */
#define KTM_UNUSED_X 1e151
#define KTM_UNUSED_GAP 1e300

typedef struct {
  double *x, *y, *z; /* the direction */
  /* 2 (1 - cos), tagged with the neighbour's row. With KTM_NO_TAG the neighbour has changed or
   * gone, and this is a lower bound, so it need not be searched for until that bound is the
   * smallest. */
  double *gap;
  double *next_gap; /* no object but the neighbour is closer */
  double *factor;   /* the next pair is that with the smallest product of this and the gap */
  int count;
} ktm_neighbours;

/* Each returns the row of the smallest product. */
typedef struct {
  int (*find_all)(const ktm_neighbours *rows);
  int (*find_one)(const ktm_neighbours *rows, int row);
  /* After the row past the last has taken the place of `removed`. */
  int (*after_removal)(const ktm_neighbours *rows, int removed);
  /* The same, when the object of the former row `changed` has a new direction too. */
  int (*after_merging)(const ktm_neighbours *rows, int removed, int changed);
} ktm_neighbour_search;

KTM_DECLARE_FOR_EACH_ISA(const ktm_neighbour_search, ktm_neighbour_search);

static inline int ktm_tag_of(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return (int)(bits & KTM_NO_TAG);
}

#endif
