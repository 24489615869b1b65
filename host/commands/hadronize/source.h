/* The input of hadronize: events that strings can be drawn in, with weights in pb.
 *
 * Our files state their cross section first and have weights in pb. For another program's file both
 * are known only at its end, so it is read twice. */
#ifndef KTM_HOST_COMMANDS_HADRONIZE_SOURCE_H
#define KTM_HOST_COMMANDS_HADRONIZE_SOURCE_H

#include "host/event/event_record.h"
#include "ktmerge/event_file.h"

#include <stdio.h>

enum { KTM_TAU_ID = 15 };

/* Zero-initialise it, and free it whatever the status. */
typedef struct {
  const char *path, *name;
  const ktm_monitor *monitor;
  ktm_event_reader *reader; /* it tells of the sample */
  ktm_event_reader *again;  /* the second reading of a file, or NULL */
  FILE *kept;               /* the events of a pipe, or NULL */
  ktm_sample_info info;     /* complete after the survey */
  bool is_foreign, warned_of_positions;
  bool warns_of_taus; /* set it if they decay */
  double pb_per_weight;
  uint64_t total; /* 0 if it is not known */
  uint64_t given;
} ktm_parton_source;

ktm_status ktm_parton_source_open(const char *path, const ktm_monitor *monitor,
                                  ktm_parton_source *source, ktm_error *error);
/* Learns what a header must state. That of a stream `needs_total`: it cannot be corrected. */
ktm_status ktm_parton_source_survey(ktm_parton_source *source, bool needs_total, ktm_error *error);
/* Replaces the record's events by the next ones, or by none at the end. Their number depends on
 * nothing but the events. */
ktm_status ktm_parton_source_next(ktm_parton_source *source, ktm_event_record *record,
                                  ktm_error *error);
void ktm_parton_source_free(ktm_parton_source *source);

#endif
