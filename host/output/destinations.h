/* Where the settings send a run's events, and the checks that come before any work. */
#ifndef KTM_HOST_OUTPUT_DESTINATIONS_H
#define KTM_HOST_OUTPUT_DESTINATIONS_H

#include "host/io/output.h"
#include "host/output/lock.h"
#include "host/parallel/event_block.h"
#include "host/settings/settings.h"
#include "ktmerge/run.h"

#include <limits.h>

typedef enum {
  KTM_TO_CALLBACK,
  KTM_TO_STREAM,
  KTM_TO_FILE,
  KTM_TO_HISTOGRAMS
} ktm_destination_kind;

typedef struct {
  ktm_destination_kind kind;
  const char *path; /* as the user gave it */
  ktm_lock lock;
} ktm_destination;

/* Zero-initialise it. It points into the settings and the options. */
typedef struct {
  ktm_destination item[KTM_MAX_SINKS];
  int count;
  uint64_t events_per_file;
  const ktm_run_options *options;
} ktm_destinations;

typedef struct {
  char text[PATH_MAX];
} ktm_path;

static inline bool ktm_is_on_disk(const ktm_destination *to) {
  return to->kind == KTM_TO_FILE || to->kind == KTM_TO_HISTOGRAMS;
}

/* `options` may be NULL. */
ktm_status ktm_destinations_of(const ktm_run_settings *run, const ktm_run_options *options,
                               ktm_destinations *destinations, ktm_error *error);
/* The first of a kind, or NULL. */
const ktm_destination *ktm_destinations_find(const ktm_destinations *destinations,
                                             ktm_destination_kind kind);
/* The first event file, or else the histograms, or NULL. */
const ktm_destination *ktm_destinations_first_on_disk(const ktm_destinations *destinations);

/* How many files a destination makes of this many events, and the name of each, from 0. */
uint64_t ktm_destination_files(const ktm_destinations *destinations, const ktm_destination *to,
                               uint64_t events);
ktm_path ktm_destination_path(const ktm_destinations *destinations, const ktm_destination *to,
                              uint64_t file);

ktm_status ktm_destinations_lock(ktm_destinations *destinations, ktm_error *error);
void ktm_destinations_unlock(ktm_destinations *destinations);
/* Whether every file for this many events can be written. */
ktm_status ktm_destinations_check(const ktm_destinations *destinations, uint64_t events,
                                  ktm_replace replace, ktm_error *error);

#endif
