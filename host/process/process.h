/* A process: what collides, and what it makes. It is one folder here and one entry in table.c. Its
 * kernels are in kernels/process/. docs/architecture.md says how to add one. */
#ifndef KTM_HOST_PROCESS_PROCESS_H
#define KTM_HOST_PROCESS_PROCESS_H

#include "host/base/error.h"
#include "host/event/collision.h"
#include "host/process/point.h"
#include "host/qcd/jet_rates.h"
#include "host/settings/settings.h"
#include "kernels/cpu/loops.h"
#include "kernels/math/lanes.h"

/* The energies of the partons together, which the weights' tables must cover. */
typedef struct {
  double lowest, highest;
  bool fixed;
  /* What takes them far from the nominal energy, in words for a message; NULL if nothing does. */
  const char *widened_by;
} ktm_energy_range;

/* The cross section of the states with the fewest partons. */
typedef struct {
  /* What rules out a closed formula, in words for a message. The warm-up then measures it. */
  const char *measured_with;
  double pb;          /* if that is NULL */
  double mass_factor; /* roughly what the masses that the amplitudes lack would leave of it */
  double first_order; /* the inclusive cross section is 1 + first_order alpha_s / pi times it */
} ktm_born_term;

/* Which masses a state must be able to hold. */
typedef enum { KTM_HOLD_AMPLITUDE_MASSES, KTM_HOLD_SHOWER_MASSES } ktm_mass_threshold;

typedef struct {
  int initial_state, partons, pairs, trace_cells; /* as in ktm_channel */
  struct {
    int partons, pairs; /* crossed ones included */
    bool massive;
  } amplitude;
  bool adapts_initial_state; /* its kernels draw from KTM_INITIAL_STATE_AXIS */
  int empty_without;         /* an earlier channel that has phase space if this one has; or -1 */
  double candidate_seconds;  /* as for ktm_candidate_cost */
} ktm_channel_spec;

/* A run for the self-test. */
typedef struct {
  const char *name;
  int most_partons;
  const char *card;
} ktm_scenario;

/* The most particles that to_laboratory adds. */
enum { KTM_MOST_BEAM_PARTICLES = 2 };

/* All settings here are resolved, but those of `resolve`. */
typedef struct ktm_process {
  const char *name; /* KTM_PROCESS of its kernels */
  int born_partons; /* the fewest outgoing ones; each further one brings a factor alpha_s */
  const ktm_cpu_loops *loops[KTM_ISA_COUNT];

  /* Follows the range checks of the settings table: derives defaults, and refuses by name what has
   * no meaning here. It also sees written cards, which give every key: refuse values, not keys. */
  ktm_status (*resolve)(ktm_settings *settings, ktm_error *error);
  ktm_collision (*collision)(const ktm_process_settings *settings);
  ktm_energy_range (*energies)(const ktm_process_settings *settings);
  ktm_born_term (*born)(const ktm_process_settings *settings);
  /* What its kernels read, for free(). Of the header it fills only the size. */
  ktm_status (*parameters_alloc)(const ktm_process_settings *settings, ktm_mass_threshold threshold,
                                 ktm_process_parameters **parameters, ktm_error *error);
  /* Those from min-partons to max-partons, in rising order of partons. Returns their number. */
  int (*list_channels)(const ktm_settings *settings, ktm_channel_spec channels[KTM_MAX_CHANNELS]);
  /* Takes `count` particles from the frame of the hard event to the laboratory, and appends what
   * else the beams leave. Returns how many it appended. */
  int (*to_laboratory)(const ktm_hard_event *hard, ktm_particle *particles, int count);

  /* The rest is optional. Without it, `me` and the weigher are refused: */
  const ktm_point_methods *points;
  /* Without it, `rates` and the schemes that need NLL jet rates are refused: */
  ktm_quark_pair_source (*quark_pair_source)(const ktm_process_settings *settings);
  /* Between them they take every branch of its kernels that the settings decide. */
  const ktm_scenario *scenarios;
  size_t scenario_count;
} ktm_process;

/* NULL past the last one. */
const ktm_process *ktm_process_at(int index);
const ktm_process *ktm_process_of(const ktm_process_settings *settings);

static inline ktm_collision ktm_collision_of(const ktm_process_settings *settings) {
  return ktm_process_of(settings)->collision(settings);
}

static inline ktm_energy_range ktm_energies_of(const ktm_process_settings *settings) {
  return ktm_process_of(settings)->energies(settings);
}

static inline ktm_born_term ktm_born_term_of(const ktm_process_settings *settings) {
  return ktm_process_of(settings)->born(settings);
}

/* With the header filled. Release them with free(). */
ktm_status ktm_process_parameters_alloc(const ktm_settings *resolved, ktm_mass_threshold threshold,
                                        ktm_process_parameters **parameters, ktm_error *error);

/* These refuse a process that lacks the optional part. */
ktm_status ktm_point_methods_of(const ktm_process_settings *settings,
                                const ktm_point_methods **methods, ktm_error *error);
ktm_status ktm_quark_pair_source_of(const ktm_process_settings *settings,
                                    ktm_quark_pair_source *source, ktm_error *error);

#endif
