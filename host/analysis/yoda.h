/* Our histograms to and from YODA text. */
#ifndef KTM_HOST_ANALYSIS_YODA_H
#define KTM_HOST_ANALYSIS_YODA_H

#include "host/analysis/histograms.h"
#include "host/io/output.h"

enum { KTM_YODA_FORMAT = 2 };

/* A weight's cross section as a file states it. Averaged over files by their events, `pb` gives
 * that of all of them; one error is then averaged as it is, and the other in quadrature. */
typedef struct {
  double pb, shared_error, own_error;
  double share; /* of the events of the run; 1 unless the file is a shard's */
} ktm_yoda_cross_section;

/* The card is that of the histograms. The cross sections, one a weight, and the manifest may be
 * NULL.
 */
ktm_status ktm_yoda_write(const ktm_histograms *histograms, const char *path, ktm_replace replace,
                          const ktm_yoda_cross_section *cross_sections, const char *manifest,
                          ktm_error *error);

/* Reads a file with our standard histograms, even after YODA has rewritten it. They hold its card,
 * weight names and cross sections. *manifest is empty if it has none; free() it. */
ktm_status ktm_yoda_read(const char *path, ktm_histograms **histograms, char **manifest,
                         ktm_error *error);

#endif
