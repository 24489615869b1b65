/* A shower, and hard events for it that owe nothing to the product's sampler. */
#ifndef KTM_TESTS_SHOWER_RIG_H
#define KTM_TESTS_SHOWER_RIG_H

#include "host/merging/weighting.h"
#include "host/shower/shower.h"
#include "kernels/event/state.h"

#include <gsl/gsl_rng.h>

typedef struct {
  ktm_settings *settings;
  ktm_weighting *weighting;
  ktm_shower *shower;
  ktm_shower_workspace *workspace;
  gsl_rng *rng;
  uint32_t next_item;
  ktm_showered out[KTM_SHOWER_GROUP];
  double ratios[KTM_SHOWER_GROUP * KTM_MAX_WEIGHTS];
} shower_rig;

/* With the flags of `ktmerge run`. */
shower_rig *rig_open(const char *flags);
void rig_close(shower_rig *rig);

/* Showers the next events of the rig's stream into rig->out and rig->ratios. */
void rig_shower(shower_rig *rig, const ktm_hard_event *events, size_t count);
/* A whole group of one hard event. */
void rig_shower_copies(shower_rig *rig, const ktm_hard_event *event);

/* Sets the energy and the nodes from the ids and momenta, and gives what the kernels would see. */
void complete_event(const shower_rig *rig, ktm_hard_event *event, ktm_state *state, ktm_tree *tree);

/* Massless momenta with a random chain of flavours whose masses fit. Soft and collinear partons are
 * favoured. There is no cut. */
ktm_hard_event random_event(shower_rig *rig, int partons);

/* q g qbar in the x-z plane, with the antiquark along -z. x is 2 E / Q. */
ktm_hard_event three_parton_event(const shower_rig *rig, int flavour, double x_quark,
                                  double x_antiquark);
ktm_hard_event two_parton_event(const shower_rig *rig, int id);

#endif
