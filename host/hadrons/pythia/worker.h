/* A Python process that runs Pythia: python/ktmerge/companion/pythia_worker.py.
 *
 * Its stdin is a socket. It opens with a ktm_status as one digit and a C string: Pythia's version,
 * or what is wrong. A request is the number of events, a ktm_pythia_event for each, and their
 * ktm_particle. The answer is the number of rows of each event, 0 if Pythia failed on it at every
 * try, and those rows. Counts are uint32_t. It ends when the socket closes. */
#ifndef KTM_HOST_HADRONS_PYTHIA_WORKER_H
#define KTM_HOST_HADRONS_PYTHIA_WORKER_H

#include "host/base/error.h"
#include "host/hadrons/hadron.h"

#include <sys/types.h>

typedef struct {
  uint32_t seed, particle_count;
} ktm_pythia_event;

/* Of Pythia's record. Row 0 is the whole event, and the particles of the request follow it. */
typedef struct {
  int32_t id, status, mother, colour, anticolour;
  ktm_momentum momentum;
  double mass;
  ktm_position position;
  double lifetime;
} ktm_pythia_row;

typedef struct ktm_pythia_worker {
  struct ktm_pythia_worker *next; /* in a list of its owner's */
  pid_t process;
  int socket;
  char version[32];
} ktm_pythia_worker;

/* `lines` are Pythia's settings, as C strings end to end. */
ktm_status ktm_pythia_worker_start(const ktm_buffer *lines, ktm_pythia_worker **worker,
                                   ktm_error *error);
void ktm_pythia_worker_free(ktm_pythia_worker *worker);

/* After a failure the worker is of no more use. */
ktm_status ktm_pythia_send(ktm_pythia_worker *worker, const void *data, size_t bytes,
                           ktm_error *error);
ktm_status ktm_pythia_receive(ktm_pythia_worker *worker, void *data, size_t bytes,
                              ktm_error *error);

#endif
