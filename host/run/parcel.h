/* Consecutive events of one batch and one file, ready to be appended to each sink. */
#ifndef KTM_HOST_RUN_PARCEL_H
#define KTM_HOST_RUN_PARCEL_H

#include "host/run/range.h"
#include "host/run/sink.h"
#include "host/run/tally.h"

enum { KTM_MAX_SINKS = 12 };

typedef struct {
  ktm_event_range events;
  ktm_tally tally;
  ktm_buffer parts[KTM_MAX_SINKS];
} ktm_parcel;

/* What one thread needs to fill parcels. Zero-initialise `scratch`. */
typedef struct {
  ktm_sink *const *sinks;
  int sink_count;
  void *scratch[KTM_MAX_SINKS];
} ktm_packer;

/* `events` are those of parcel->events. The tally gets them, and no candidates. */
ktm_status ktm_pack(ktm_packer *packer, const ktm_event *events, ktm_parcel *parcel,
                    ktm_error *error);
void ktm_packer_free(ktm_packer *packer);
void ktm_parcel_free(ktm_parcel *parcel);

#endif
