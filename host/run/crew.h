/* The threads of one process. Each claims batches, makes their events and packs them into parcels.
 * The calling thread collects the parcels in order. A thread that gets a few parcels ahead waits,
 * which bounds the memory. */
#ifndef KTM_HOST_RUN_CREW_H
#define KTM_HOST_RUN_CREW_H

#include "host/run/parcel.h"
#include "ktmerge/run.h"

typedef struct {
  const ktm_generator *generator;
  ktm_event_range events;
  ktm_split split;
  int threads;
  ktm_sink *const *sinks; /* they only prepare */
  int sink_count;
  const ktm_ranks *ranks; /* NULL for a process on its own */
  uint64_t turn;          /* Ranks take turns at this many batches. 0 lets the crew choose. */
} ktm_task;

typedef struct ktm_crew ktm_crew;

/* The range of events is not empty. */
ktm_status ktm_crew_start(const ktm_task *task, ktm_crew **crew, ktm_error *error);
/* Waits for the batches in hand, and drops them. */
void ktm_crew_free(ktm_crew *crew);

uint64_t ktm_crew_turn(const ktm_crew *crew);
/* The rank that makes an event. */
int ktm_crew_rank_of(const ktm_crew *crew, uint64_t event);

/* This rank's next parcel, which begins at `event` and is valid until the next call. A worker's
 * failure comes in its place in the order, so no earlier event is lost. */
ktm_status ktm_crew_collect(ktm_crew *crew, uint64_t event, const ktm_parcel **parcel,
                            ktm_error *error);

#endif
