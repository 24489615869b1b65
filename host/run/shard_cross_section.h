/* The cross sections that a histogram file states, so that programs which know nothing of ledgers
 * can join shards. */
#ifndef KTM_HOST_RUN_SHARD_CROSS_SECTION_H
#define KTM_HOST_RUN_SHARD_CROSS_SECTION_H

#include "host/analysis/yoda.h"
#include "host/run/output/ledger.h"

/* For a whole run they are those of its summary. */
void ktm_shard_cross_sections(const ktm_ledger *ledger,
                              ktm_yoda_cross_section by_weight[KTM_MAX_WEIGHTS]);

#endif
