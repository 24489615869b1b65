/* The speed of this machine: what `ktmerge bench` prints. Times are by the wall clock. */
#ifndef KTMERGE_BENCH_H
#define KTMERGE_BENCH_H

#include "ktmerge/settings.h"
#include "ktmerge/summary.h"

typedef enum {
  KTM_STAGE_SAMPLING,    /* candidates, with their cut */
  KTM_STAGE_CLUSTERING,  /* states that passed the cut */
  KTM_STAGE_WEIGHTS,     /* the same */
  KTM_STAGE_AMPLITUDES,  /* survivors of the screen: rebuilt, given their amplitude and judged */
  KTM_STAGE_SHOWER,      /* events, as in the stages below */
  KTM_STAGE_ANALYSIS,    /* the standard histograms */
  KTM_STAGE_FORMATTING,  /* Les Houches text */
  KTM_STAGE_COMPRESSION, /* gzip of that text */
  KTM_STAGES
} ktm_stage;

/* The events of a run that have one number of partons, before any jet cuts. */
typedef struct {
  int partons;
  double share_of_events;
  /* Each stage alone; NaN for one that has nothing to do. */
  double items_per_second[KTM_STAGES];
  /* The share that each step keeps of what reaches it. The screen includes the refinement. */
  double passed_cut, passed_screen, accepted;
  double events_per_second; /* from sampling to the end of the shower */
  double particles_per_event;
} ktm_multiplicity_speed;

/* On one thread of the CPU. */
typedef struct {
  const char *isa, *precision;
  int count;
  ktm_multiplicity_speed by_partons[KTM_MAX_PARTONS];
} ktm_stage_speeds;

/* A whole run that writes nothing. */
typedef struct {
  const char *backend, *isa, *precision;
  int threads;
  uint64_t events;
  double warm_up_seconds, events_per_second;
  double writer_share; /* of the time, in the ordered append: the one serial step */
} ktm_run_speed;

enum { KTM_MAX_RUN_SPEEDS = 32 };

typedef struct {
  int count;
  ktm_run_speed runs[KTM_MAX_RUN_SPEEDS];
} ktm_run_speeds;

/* Events for a second of one thread's CPU time, in each stage of a run with hadrons. With Pythia's
 * hadronizer the first two are NaN, and the third is by the wall clock. */
typedef struct {
  size_t size; /* sizeof(ktm_hadron_speeds) */
  double strings, decays, strings_and_decays;
  double record;      /* full or final, as the settings say */
  double analysis;    /* the standard histograms */
  double formatting;  /* HepMC3 text */
  double compression; /* zstd of that text */
  double hadrons_per_event, stable_per_event;
} ktm_hadron_speeds;

KTM_API const char *ktm_stage_name(ktm_stage stage);

KTM_API ktm_status ktm_time_stages(const ktm_settings *settings, const ktm_monitor *monitor,
                                   ktm_stage_speeds *speeds, ktm_error *error);

/* The settings have `hadronize`. The stages above are then still those of the partons. */
KTM_API ktm_status ktm_time_hadrons(const ktm_settings *settings, const ktm_monitor *monitor,
                                    ktm_hadron_speeds *speeds, ktm_error *error);

/* Varies each of backend, isa, precision and threads that the settings do not give, one at a time.
 * Unless they give the number of events, each run takes about half a second. */
KTM_API ktm_status ktm_time_runs(const ktm_settings *settings, const ktm_monitor *monitor,
                                 ktm_run_speeds *speeds, ktm_error *error);

#endif
