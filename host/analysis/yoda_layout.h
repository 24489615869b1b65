/* What the YODA writer and reader agree on. Comments, which other readers skip, frame the objects:
 *
 *     # ktmerge histograms, format 2
 *     # version:, "# made by:" lines unless this version made all events,
 *     # energy:, a "# weight:" for each, a "# card:" for each line
 *     the event counters, the cross sections, then each histogram for every weight
 *     # ledger: ...
 *
 * Names and the card have some bytes as %XX. Format 1 has none in its card, and has no /_XSEC.
 */
#ifndef KTM_HOST_ANALYSIS_YODA_LAYOUT_H
#define KTM_HOST_ANALYSIS_YODA_LAYOUT_H

#include "host/analysis/histograms.h"

#define KTM_YODA_OPENING "# ktmerge histograms, format "
#define KTM_YODA_VERSION "# version:"
#define KTM_YODA_MADE_BY "# made by:"
#define KTM_YODA_ENERGY "# energy:"
#define KTM_YODA_WEIGHT "# weight:"
#define KTM_YODA_CARD "# card:"
#define KTM_YODA_MANIFEST "# ledger:"
#define KTM_YODA_EVENTS "/_EVTCOUNT"
#define KTM_YODA_XSEC "/_XSEC"
#define KTM_YODA_CROSS_SECTION "/ktmerge/cross_section_pb"

/* What a bin's sums of weights are multiplied by in the file, so that its height is its value. */
double ktm_yoda_scale(const ktm_histograms *set, const ktm_histogram *histogram, int weight,
                      double width);

#endif
