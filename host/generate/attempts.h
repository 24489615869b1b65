/* Attempts: showers of hard events, a group at a time, and the verdict of the cuts on each. */
#ifndef KTM_HOST_GENERATE_ATTEMPTS_H
#define KTM_HOST_GENERATE_ATTEMPTS_H

#include "host/generate/host_random.h"
#include "host/generate/sub_batch_address.h"

/* One for each thread. Zero-initialise it. */
typedef struct {
  ktm_shower_workspace *shower;
  ktm_buffer boosted;
  /* For cuts on hadrons. */
  ktm_event_store partons;
  ktm_hadron_group group;
  ktm_event_views hadrons;
} ktm_attempt_workspace;

void ktm_attempt_workspace_free(ktm_attempt_workspace *workspace);

typedef struct {
  /* The caller fills these. An event may stand several times, best in a row. */
  size_t first_place, count;
  const ktm_hard_event *hard[KTM_SHOWER_GROUP];

  ktm_showered showered[KTM_SHOWER_GROUP];           /* with partons only if it has passed */
  double ratios[KTM_SHOWER_GROUP * KTM_MAX_WEIGHTS]; /* the shower's, as in ktm_shower_events */
  float margin[KTM_SHOWER_GROUP];                    /* of the partons: ktm_jet_margins */
  double chance[KTM_SHOWER_GROUP]; /* that the gate gave an attempt which has passed; else 0 */
  size_t examined;                 /* that got through the gate to the cuts */
} ktm_attempts;

/* Only showers them. */
ktm_status ktm_shower_attempts(const ktm_generator *generator, ktm_sub_batch sub_batch,
                               ktm_attempts *attempts, ktm_attempt_workspace *workspace,
                               ktm_error *error);

/* Applies the gate on the margin of the showered partons, and then the cuts. Without cuts all pass.
 */
ktm_status ktm_judge_attempts(const ktm_generator *generator, ktm_sub_batch sub_batch,
                              ktm_host_random *random, ktm_attempts *attempts,
                              ktm_attempt_workspace *workspace, ktm_error *error);

/* That of ktm_angle_margin, in the laboratory. */
double ktm_hard_angle_margin(const ktm_generator *generator, const ktm_hard_event *hard);

#endif
