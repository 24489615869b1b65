/* From colour-connected partons to stable particles: Lund strings, then decays. */
#ifndef KTM_HOST_HADRONS_HADRONIZER_H
#define KTM_HOST_HADRONS_HADRONIZER_H

#include "host/hadrons/hadron.h"
#include "host/settings/settings.h"
#include "kernels/math/stream.h"

/* Immutable, so threads share one. */
typedef struct ktm_hadron_model ktm_hadron_model;
/* One for each thread. */
typedef struct ktm_hadron_workspace ktm_hadron_workspace;

/* The most events in one call. Decays stay in the cache with few, and strings fill their lanes with
 * many. */
enum { KTM_HADRON_GROUP = 32, KTM_STRING_GROUP = 4 * KTM_HADRON_GROUP };

/* A final state in the laboratory. Its hadrons depend on nothing but this and the model. */
typedef struct {
  const ktm_particle *particles; /* partons, and any colourless particles */
  int count;
  uint32_t item; /* with the stream, the address of the event's random numbers */
  ktm_stream stream;
  ktm_position origin;
  uint64_t number; /* for messages */
} ktm_parton_state;

/* Valid until the workspace's next call. */
typedef struct {
  /* The state's colourless particles in their order, then the hadrons of each string in turn, then
   * the products of decays. */
  const ktm_hadron *hadrons;

  /* For each of the state's particles its string, from 0, or -1 if it has no colour. Colour
   * singlets that have exchanged momentum count as one string, so each conserves its own. */
  const int32_t *string_of;
  int hadron_count, string_count;
  int stable_count; /* of the hadrons without daughters */
} ktm_hadronized;

ktm_status ktm_hadron_model_alloc(const ktm_settings *resolved, ktm_hadron_model **model,
                                  ktm_error *error);
void ktm_hadron_model_free(ktm_hadron_model *model);
/* Pythia's version, or NULL if the strings and decays are ours. */
const char *ktm_hadron_model_pythia(const ktm_hadron_model *model);

ktm_status ktm_hadron_workspace_alloc(ktm_hadron_workspace **workspace, ktm_error *error);
void ktm_hadron_workspace_free(ktm_hadron_workspace *workspace);

/* No event is left out. Colour lines that do not close, junctions and partons that strings do not
 * take are KTM_BAD_INPUT; an event that no number of tries can hadronize is KTM_FAILED. */
ktm_status ktm_hadronize_events(const ktm_hadron_model *model, ktm_hadron_workspace *workspace,
                                const ktm_parton_state *states, size_t count, ktm_hadronized *out,
                                ktm_error *error);

/* The same in two steps, which is faster: the strings of up to KTM_STRING_GROUP states, and then
 * the decays of those from `first` on. The states must last until then. */
ktm_status ktm_fragment_events(const ktm_hadron_model *model, ktm_hadron_workspace *workspace,
                               const ktm_parton_state *states, size_t count, ktm_error *error);
ktm_status ktm_decay_events(const ktm_hadron_model *model, ktm_hadron_workspace *workspace,
                            size_t first, size_t count, ktm_hadronized *out, ktm_error *error);

#endif
