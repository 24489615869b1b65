/* What the YODA writer and reader agree on. Comments, which other readers skip, frame the objects:
 *
 *     # ktmerge histograms, format 1
 *     # version:, # energy:, a "# weight:" for each, a "# card:" for each line
 *     the event counters, the cross sections, then each histogram for every weight
 *     # ledger: ...
 */
#ifndef KTM_HOST_ANALYSIS_YODA_LAYOUT_H
#define KTM_HOST_ANALYSIS_YODA_LAYOUT_H

#include "host/analysis/histograms.h"
#include "host/base/buffer.h"

#define KTM_YODA_OPENING "# ktmerge histograms, format "
#define KTM_YODA_ENERGY "# energy:"
#define KTM_YODA_WEIGHT "# weight:"
#define KTM_YODA_CARD "# card:"
#define KTM_YODA_LEDGER "# ledger:"
#define KTM_YODA_EVENTS "/_EVTCOUNT"
#define KTM_YODA_CROSS_SECTION "/ktmerge/cross_section_pb"

/* A path, and in brackets the name of any weight but the first. */
void ktm_yoda_put_path(ktm_buffer *out, const ktm_histograms *set, const char *path, int weight);

/* What a bin's sums of weights are multiplied by in the file, so that its height is its value. */
double ktm_yoda_scale(const ktm_histograms *set, const ktm_histogram *histogram, int weight,
                      double width);

#endif
