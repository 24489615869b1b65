/* Our histograms to and from YODA text. */
#ifndef KTM_HOST_ANALYSIS_YODA_H
#define KTM_HOST_ANALYSIS_YODA_H

#include "host/analysis/histograms.h"
#include "host/event/provenance.h"
#include "host/io/output.h"

enum { KTM_YODA_FORMAT = 2 };

/* A weight's cross section as a file states it. Averaged over files by their events, `pb` gives
 * that of all of them; one error is then averaged as it is, and the other in quadrature. */
typedef struct {
  double pb, shared_error, own_error;
  double share; /* of the events of the run; 1 unless the file is a shard's */
} ktm_yoda_cross_section;

/* Where the events of a file came from. */
typedef struct {
  char *manifest; /* NULL or empty if there is none */
  /* Empty for this version alone. A file that is read, or has no manifest, gives only versions. */
  ktm_provenance provenance;
} ktm_yoda_origin;

void ktm_yoda_origin_free(ktm_yoda_origin *origin);

/* The card is that of the histograms. The cross sections, one a weight, may be NULL. */
ktm_status ktm_yoda_write(const ktm_histograms *histograms, const char *path, ktm_replace replace,
                          const ktm_yoda_cross_section *cross_sections,
                          const ktm_yoda_origin *origin, ktm_error *error);
/* The same for cross sections whose errors other files may share. */
ktm_status ktm_yoda_write_plain(const ktm_histograms *histograms, const char *path,
                                ktm_replace replace, const ktm_cross_section *by_weight,
                                const ktm_yoda_origin *origin, ktm_error *error);

/* Reads a file with our standard histograms, even after YODA has rewritten it. They hold its card,
 * weight names and cross sections. On success the origin has a manifest, which may be empty, and at
 * least one version, which may be 0. */
ktm_status ktm_yoda_read(const char *path, ktm_histograms **histograms, ktm_yoda_origin *origin,
                         ktm_error *error);

#endif
