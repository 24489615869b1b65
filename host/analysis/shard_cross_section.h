/* The cross sections that a histogram file states, so that programs which know nothing of manifests
 * can join shards. */
#ifndef KTM_HOST_ANALYSIS_SHARD_CROSS_SECTION_H
#define KTM_HOST_ANALYSIS_SHARD_CROSS_SECTION_H

#include "host/analysis/yoda.h"
#include "host/event/manifest.h"

/* For a whole run they are those of its summary. */
void ktm_shard_cross_sections(const ktm_manifest *manifest,
                              ktm_yoda_cross_section by_weight[KTM_MAX_WEIGHTS]);

#endif
