/* A ktm_event in the record. It is a chain of vertices:
 *
 *   beams -> (photons from the beams) + boson;  boson -> hard partons;  hard partons -> final state
 *
 * The last is left out when nothing showered, the last two when the hard partons are not known.
 * host/event/event_views.h goes the other way. */
#ifndef KTM_HOST_IO_PARTON_RECORD_H
#define KTM_HOST_IO_PARTON_RECORD_H

#include "host/event/collision.h"
#include "host/event/event_record.h"

/* Most runs have one beam energy, and rounding it takes long. */
typedef struct {
  double value, written;
} ktm_last_rounded;

/* What the events of a run share. Zero-initialise the rest. */
typedef struct {
  ktm_collision collision;
  double alpha; /* the electromagnetic coupling */
  ktm_last_rounded beams[2];
} ktm_parton_run;

/* Begins an event, for the caller to go on with and to commit. */
ktm_status ktm_record_begin_partons(ktm_event_record *record, ktm_parton_run *run,
                                    const ktm_event *event, ktm_error *error);

/* Whole events. A failure leaves the events before it in the record. */
ktm_status ktm_record_add_partons(ktm_event_record *record, const ktm_collision *collision,
                                  double alpha, const ktm_event *events, size_t count,
                                  ktm_error *error);

#endif
