/* The table of active lines, a vector of rows at a time. */
#ifndef KTM_HOST_SHOWER_LANES_ACTIVE_LINES_H
#define KTM_HOST_SHOWER_LANES_ACTIVE_LINES_H

#include "host/shower/lanes/packing.h"
#include "host/shower/parameters.h"

#include <sys/param.h>

_Static_assert(sizeof(ktm_real) == KTM_LANES * sizeof(ktm_cell), "a lane is a cell");

/* The rows that padding may need beyond those of the lines. */
enum { KTM_PADDING_ROWS = 2 * KTM_LANES };

KTM_KERNEL ktm_real reals_at(const ktm_cascade *cascade, int column, size_t row) {
  ktm_real reals;
  memcpy(&reals, cascade->active[column] + row, sizeof reals);
  return reals;
}

KTM_KERNEL ktm_word words_at(const ktm_cascade *cascade, int column, size_t row) {
  ktm_word words;
  memcpy(&words, cascade->active[column] + row, sizeof words);
  return words;
}

KTM_KERNEL void set_reals(ktm_cascade *cascade, int column, size_t row, ktm_real reals) {
  memcpy(cascade->active[column] + row, &reals, sizeof reals);
}

KTM_KERNEL void set_words(ktm_cascade *cascade, int column, size_t row, ktm_word words) {
  memcpy(cascade->active[column] + row, &words, sizeof words);
}

/* Fills the last vector with lines that have no angle left. */
static void pad_active_lines(ktm_cascade *cascade) {
  const size_t end = cascade->active_count;
  KTM_ASSERT(end + KTM_LANES <= cascade->capacity);
  for (int column = 0; column < KTM_ACTIVE_COLUMNS; column++)
    set_words(cascade, column, end, lane_word(0));
  set_reals(cascade, KTM_ACTIVE_ENERGY, end, lane_of(1));
  cascade->active_count = (end + KTM_LANES - 1) / KTM_LANES * KTM_LANES;
}

/* Keeps, in their order, the lines that have a node ahead or may still branch. No branching has a
 * kT above half of energy times angle. */
static void drop_finished_lines(const ktm_shower *shower, ktm_cascade *cascade) {
  pad_active_lines(cascade);
  enum { VECTORS = 16 };
  size_t kept = 0;
  for (size_t first = 0; first < cascade->active_count; first += (size_t)VECTORS * KTM_LANES) {
    const size_t vectors = MIN(VECTORS, (cascade->active_count - first) / KTM_LANES);
    ktm_packing packing[VECTORS];
    size_t place[VECTORS];
    for (size_t i = 0, row = first; i < vectors; i++, row += KTM_LANES) {
      const ktm_real scale2 = square(reals_at(cascade, KTM_ACTIVE_ENERGY, row)) *
                              reals_at(cascade, KTM_ACTIVE_ANGLE2, row);
      packing[i] =
          packing_of((scale2 > 4 * shower->cutoff * shower->cutoff) |
                     ((words_at(cascade, KTM_ACTIVE_LABEL, row) & KTM_LABEL_INTERNAL) != 0));
      place[i] = kept;
      kept += packing[i].count;
    }
    for (int column = 0; column < KTM_ACTIVE_COLUMNS; column++) {
      ktm_cell *cells = cascade->active[column];
      for (size_t i = 0; i < vectors; i++) {
        ktm_word words;
        memcpy(&words, cells + first + i * KTM_LANES, sizeof words);
        pack_words(packing[i], words, cells + place[i]);
      }
    }
  }
  cascade->active_count = kept;
}

#endif
