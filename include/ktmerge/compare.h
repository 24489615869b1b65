/* Several weighting schemes on the same events, and scans of y_ini and N: docs/schemes.md. */
#ifndef KTMERGE_COMPARE_H
#define KTMERGE_COMPARE_H

#include "ktmerge/settings.h"

#include <stdint.h>

/* The fractions are those of 2, 3, 4, 5, and 6 or more Durham jets. */
enum { KTM_COMPARED_FRACTIONS = 5, KTM_MAX_COMPARED_Y_CUTS = 16 };

typedef struct {
  double value, error;
} ktm_estimate;

/* A ratio is NaN where its denominator is zero. */
typedef struct {
  ktm_estimate absolute;
  ktm_estimate to_first_scheme; /* at the same y_ini and N; the error knows of shared events */
  ktm_estimate to_first_point;  /* the same scheme at the first y_ini and N of the scan */
} ktm_compared;

typedef struct {
  char scheme[64];
  double y_ini;
  int max_partons;
  int pass; /* from 1; rows of one pass share their events */
  double effective_events;
  ktm_compared cross_section; /* pb */
  ktm_compared fraction[KTM_MAX_COMPARED_Y_CUTS][KTM_COMPARED_FRACTIONS];
} ktm_comparison_row;

typedef struct {
  uint64_t events; /* in each pass */
  int pass_count, point_count, scheme_count, y_cut_count;
  double y_cut[KTM_MAX_COMPARED_Y_CUTS]; /* rising */
  ktm_comparison_row *rows;              /* [point * scheme_count + scheme] */
} ktm_comparison;

/* Also writes the files that the settings `report` and `histograms` name. */
KTM_API ktm_status ktm_comparison_alloc(const ktm_settings *settings, const ktm_monitor *monitor,
                                        ktm_comparison **comparison, ktm_error *error);
KTM_API void ktm_comparison_free(ktm_comparison *comparison);

#endif
