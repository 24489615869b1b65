/* Histograms as YODA text, in the layout that both YODA 1 and YODA 2 read. */
#ifndef KTM_HOST_ANALYSIS_YODA_H
#define KTM_HOST_ANALYSIS_YODA_H

#include "host/analysis/histograms.h"
#include "host/io/output.h"

enum { KTM_YODA_FORMAT = 1 };

/* The card is that of the histograms. The summary and the ledger may be NULL. */
ktm_status ktm_yoda_write(const ktm_histograms *histograms, const char *path, ktm_replace replace,
                          const ktm_summary *summary, const char *ledger, ktm_error *error);

/* Reads a file of ours with the standard histograms. They hold its card and weight names. *ledger
 * is empty if it has none; free() it. */
ktm_status ktm_yoda_read(const char *path, ktm_histograms **histograms, char **ledger,
                         ktm_error *error);

#endif
