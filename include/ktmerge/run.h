/* Whole runs: events made on many threads, and delivered in order to files, histograms and a
 * callback. docs/large-samples.md describes shards, checkpoints and ranks. */
#ifndef KTMERGE_RUN_H
#define KTMERGE_RUN_H

#include "ktmerge/generator.h"

/* Processes that share one run, and the line between them: MPI, say. Every rank calls ktm_run with
 * the same settings. Rank 0 writes, and only it calls its monitor and its callback. Both functions
 * block, are called from the calling thread alone, and return 0 on success. Each message is
 * received whole, with the size that was sent. */
typedef struct {
  int rank, size;
  int local_rank, local_size; /* among the ranks of this machine, which share cores and devices */
  void *context;
  int (*send)(void *context, int to, const void *data, size_t bytes);
  int (*receive)(void *context, int from, void *data, size_t bytes);
} ktm_ranks;

/* Zero-initialise it, and set what you need. */
typedef struct {
  /* Gets every event, in order, on the calling thread; they are valid during the call. Any status
   * but KTM_OK ends the run, whose files then hold the events before these. With a callback, no
   * event file is written unless the settings name one. */
  ktm_status (*take_events)(void *context, const ktm_event *events, size_t count, ktm_error *error);
  void *context;
  const ktm_ranks *ranks;
} ktm_run_options;

enum { KTM_NAME_BYTES = 128 };

typedef struct {
  ktm_summary summary;             /* of the events delivered, those before a resume included */
  ktm_cross_section normalisation; /* the mean event weight, as the files' headers state it */
  uint64_t first_event;            /* the number of the first */
  uint64_t events_wanted, events_resumed;
  int resumable; /* the run ended early and left a checkpoint */
  int threads;   /* of this process */
  double warm_up_seconds, generation_seconds;
  double append_seconds; /* of the generation, in the ordered append: the one serial step */
  char backend[KTM_NAME_BYTES];
  char weight_names[KTM_MAX_WEIGHTS][KTM_NAME_BYTES];
} ktm_run_result;

/* What `ktmerge run` does. `options` may be NULL. The result is filled whatever the status. After
 * KTM_STOPPED, a closed pipe or the failure of a worker, the files are valid and hold
 * summary.events events. So they are after KTM_BAD_INPUT from a resumed run whose physics has been
 * corrected since another version began it. */
KTM_API ktm_status ktm_run(const ktm_settings *settings, const ktm_run_options *options,
                           const ktm_monitor *monitor, ktm_run_result *result, ktm_error *error);

/* What `ktmerge merge` does: joins the event files, the YODA files or both of all the shards of one
 * run, given in any order, into the outputs that `settings` names. */
KTM_API ktm_status ktm_merge(const ktm_settings *settings, const char *const *paths, size_t count,
                             const ktm_monitor *monitor, ktm_run_result *result, ktm_error *error);

/* What a result has no room for. Each call that takes it replaces all that it holds. */
typedef struct ktm_run_details ktm_run_details;

KTM_API ktm_status ktm_run_details_alloc(ktm_run_details **details, ktm_error *error);
KTM_API void ktm_run_details_free(ktm_run_details *details);

KTM_API ktm_status ktm_run_with_details(const ktm_settings *settings,
                                        const ktm_run_options *options, const ktm_monitor *monitor,
                                        ktm_run_result *result, ktm_run_details *details,
                                        ktm_error *error);
KTM_API ktm_status ktm_merge_with_details(const ktm_settings *settings, const char *const *paths,
                                          size_t count, const ktm_monitor *monitor,
                                          ktm_run_result *result, ktm_run_details *details,
                                          ktm_error *error);

/* The version of ktmerge that made stretch `index` (from 0) of the events, or NULL past the last.
 * Either number may be NULL. Histograms without a ledger have no stretches. */
KTM_API const char *ktm_run_details_version(const ktm_run_details *details, size_t index,
                                            uint64_t *first_event, uint64_t *events);
/* NULL, unless the run closed another version's part because the physics differs. Then it is the
 * shell command that makes the missing events. */
KTM_API const char *ktm_run_details_remainder(const ktm_run_details *details);

#endif
