/* Makes batches of finished events. Batch b holds exactly the events numbered from
 * b * batch_events, and is a pure function of the settings, the series and b. One thread owns a
 * worker; workers share their generator. */
#ifndef KTM_HOST_GENERATE_WORKER_H
#define KTM_HOST_GENERATE_WORKER_H

#include "host/event/tally.h"
#include "kernels/math/stream.h"
#include "ktmerge/generator.h"

typedef struct ktm_worker ktm_worker;

typedef struct {
  uint64_t index;
  const ktm_event *events; /* of partons; hadron_group.h gives their hadrons */
  size_t count;
  const ktm_tally *candidates; /* the channel sums; the caller tallies the events that it uses */
  /* The address of each event's random numbers, in a run with hadrons. */
  ktm_stream hadron_stream;
  const uint32_t *hadron_items;
} ktm_batch;

size_t ktm_generator_batch_events(const ktm_generator *generator);
/* Takes the size that a run was begun with, which another release may have chosen. It ignores an
 * impossible one. No worker may be running. */
void ktm_generator_adopt_batches(ktm_generator *generator, uint64_t events);
/* Takes the normalisation of a begun file, so that all of its events weigh alike. It ignores a unit
 * of 0. No worker may be running. */
void ktm_generator_adopt_normalisation(ktm_generator *generator, ktm_cross_section normalisation,
                                       double unit_weight);
const ktm_tally *ktm_generator_warm_up_tally(const ktm_generator *generator);
/* The resolved settings. */
const ktm_settings *ktm_generator_settings(const ktm_generator *generator);

/* `index` counts the workers of a process from 0, and spreads them over the devices. */
ktm_status ktm_worker_alloc(const ktm_generator *generator, int index, ktm_worker **worker,
                            ktm_error *error);
void ktm_worker_free(ktm_worker *worker);
/* Any thread may call it. From then on, what would take long gives KTM_STOPPED. */
void ktm_worker_cancel(ktm_worker *worker);
/* The series of random numbers for its batches. At first it is 0. */
void ktm_worker_use_series(ktm_worker *worker, uint64_t series);

/* The most batches in one request: 1 on the CPU, more on a device. */
size_t ktm_worker_span(const ktm_worker *worker);
/* The most requests that may be unfinished: 1 on the CPU; 2 on a device, which then works on the
 * second while this thread showers the first. A request is finished once its last batch is out. */
int ktm_worker_depth(const ktm_worker *worker);

ktm_status ktm_worker_request(ktm_worker *worker, uint64_t first_batch, size_t batches,
                              ktm_error *error);
/* The next batch, in the order of the requests. It stays valid until the next call on the worker.
 */
ktm_status ktm_worker_next(ktm_worker *worker, ktm_batch *batch, ktm_error *error);

#endif
