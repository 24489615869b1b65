/* A function of one variable as Chebyshev series on adjoining pieces. host/qcd/series.h builds
 * one. All lanes work through the same piece at a time, so no coefficient is gathered. */
#ifndef KTM_KERNELS_WEIGHTS_SERIES_H
#define KTM_KERNELS_WEIGHTS_SERIES_H

#include "kernels/math/lanes.h"

/* Unrolling a loop of unknown length here only costs code and registers. */
#ifdef __CUDACC__
#define KTM_ROLLED _Pragma("unroll 1")
#else
#define KTM_ROLLED _Pragma("GCC unroll 1")
#endif

enum { KTM_SERIES_PIECES = 16, KTM_SERIES_TERMS = 20 };

/* sum coefficient[k] T_k(slope (x - low) - 1) */
typedef struct {
  ktm_constant low, high, slope;
  int terms[2]; /* that matter in double and in single precision */
  ktm_constant coefficient[KTM_SERIES_TERMS];
} ktm_series_piece;

typedef struct {
  int pieces;
  ktm_series_piece piece[KTM_SERIES_PIECES];
} ktm_series;

/* Clenshaw's recurrence. An x outside the piece counts as its nearer end, and NaN as the lower. */
KTM_KERNEL ktm_real piece_at(const ktm_series_piece *piece, ktm_real x) {
  ktm_real from_low = (x - lane_constant(piece->low)) * lane_constant(piece->slope);
  ktm_real t = lane_clamp(from_low - 1, lane_of(-1), lane_of(1)), twice = t + t;
  ktm_real last = lane_of(0), before = lane_of(0);
  KTM_ROLLED
  for (int k = piece->terms[KTM_SINGLE] - 1; k > 0; k--) {
    ktm_real next = twice * last + (lane_constant(piece->coefficient[k]) - before);
    before = last;
    last = next;
  }
  return t * last + (lane_constant(piece->coefficient[0]) - before);
}

/* Constant beyond both ends. A break belongs to the piece below it. */
KTM_KERNEL ktm_real series_at(const ktm_series *series, ktm_real x) {
  KTM_ASSERT(series->pieces >= 1 && series->pieces <= KTM_SERIES_PIECES);
  ktm_real value = lane_of(0);
  ktm_mask open = lane_true();
  KTM_ROLLED
  for (int i = series->pieces - 1; lane_any(open); i--) {
    ktm_mask inside = i > 0 ? open & (x > lane_constant(series->piece[i].low)) : open;
    if (lane_any(inside)) value = lane_select(inside, piece_at(&series->piece[i], x), value);
    open ^= inside;
  }
  return value;
}

#endif
