/* Which events of which run a file holds, and their sums. Every event file, histogram file and
 * checkpoint stores it as one line: docs/large-samples.md. */
#ifndef KTM_HOST_RUN_OUTPUT_LEDGER_H
#define KTM_HOST_RUN_OUTPUT_LEDGER_H

#include "host/base/buffer.h"
#include "host/run/range.h"
#include "host/run/tally.h"
#include "ktmerge/run.h"

typedef struct {
  uint64_t total; /* the events of all the shards together */
  uint64_t batch_events;
  ktm_shard shard;
  ktm_event_range events;
  ktm_tally warm_up, tally;
} ktm_ledger;

/* Takes in the events that follow those of the ledger. */
void ktm_ledger_extend(ktm_ledger *ledger, uint64_t end, const ktm_tally *tally);

/* Fills the summary, the normalisation and the numbers of events. */
void ktm_ledger_report(const ktm_ledger *ledger, ktm_run_result *result);
/* Whether two warm-ups took the same decisions. Another processor's rounding can tip one. */
bool ktm_same_warm_up(const ktm_tally *a, const ktm_tally *b);
/* For two parts of one sample. If their warm-ups differ it gives a note; or a warning,
 * if their physics differs too. */
void ktm_report_other_warm_up(const ktm_tally *a, const char *a_name, const ktm_tally *b,
                              const char *b_name, const ktm_monitor *monitor);

/* Refuses parts of a run that were planned differently, and so might repeat each other's events. */
ktm_status ktm_ledger_check_plan(const ktm_ledger *a, const char *a_name, const ktm_ledger *b,
                                 const char *b_name, ktm_error *error);

void ktm_ledger_write(const ktm_ledger *ledger, ktm_buffer *line);
/* `source` names the file in a message. */
ktm_status ktm_ledger_read(const char *line, const char *source, ktm_ledger *ledger,
                           ktm_error *error);

#endif
