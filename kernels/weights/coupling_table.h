/* The shower's alpha_s, interpolated in ln kT. host/qcd/coupling_table.h fills a table. */
#ifndef KTM_KERNELS_WEIGHTS_COUPLING_TABLE_H
#define KTM_KERNELS_WEIGHTS_COUPLING_TABLE_H

#include "kernels/math/lanes.h"

enum { KTM_COUPLING_POINTS = 256 };

typedef struct {
  ktm_constant inverse_lowest, inverse_step;
  ktm_constant value[KTM_COUPLING_POINTS];
} ktm_coupling_table;

/* A place on a grid of `points` points. */
typedef struct {
  ktm_real index, fraction;
} ktm_grid_place;

/* A position outside the grid counts as its nearer end, and NaN as the lower. */
KTM_KERNEL ktm_grid_place grid_place(ktm_real position, int points) {
  KTM_ASSERT(points >= 2);
  position = lane_clamp(position, lane_of(0), lane_of(KTM_C(points - 1)));
  ktm_real index = lane_min(lane_floor(position), lane_of(KTM_C(points - 2)));
  ktm_grid_place place = {index, position - index};
  return place;
}

KTM_KERNEL ktm_real interpolate(const ktm_constant *values, ktm_grid_place place) {
  ktm_real below = lane_gather(values, place.index);
  return below + place.fraction * (lane_gather(values + 1, place.index) - below);
}

KTM_KERNEL ktm_grid_place coupling_place(const ktm_coupling_table *table, ktm_real kt) {
  ktm_real log_kt = lane_log(kt * lane_constant(table->inverse_lowest));
  return grid_place(log_kt * lane_constant(table->inverse_step), KTM_COUPLING_POINTS);
}

KTM_KERNEL ktm_real coupling_at(const ktm_coupling_table *table, ktm_real kt) {
  return interpolate(table->value, coupling_place(table, kt));
}

#endif
