/* What the parts of the shower share of a ktm_shower. */
#ifndef KTM_HOST_SHOWER_PARAMETERS_H
#define KTM_HOST_SHOWER_PARAMETERS_H

#include "host/shower/cascade.h"
#include "kernels/weights/coupling_table.h"

/* Runs every line of a cascade down to the cut-off. False means out of memory. */
typedef struct {
  bool (*evolve)(const ktm_shower *shower, ktm_cascade *cascade);
} ktm_evolver;

/* Turns the energies and angles of an evolved cascade into the momenta of its tiles, and fills in
 * its finished events. False means out of memory. */
typedef struct {
  bool (*reconstruct)(const ktm_shower *shower, ktm_cascade *cascade);
} ktm_reconstructor;

typedef struct {
  int weight; /* its index among the event's weights */
  ktm_coupling_table coupling;
} ktm_shower_variation;

struct ktm_shower {
  ktm_shower_rules rules;
  bool off;
  double merging_scale;
  double hard_mass[KTM_FLAVOURS + 1]; /* in the amplitudes; 0 stands for the gluon */
  ktm_constant mass[KTM_FLAVOURS + 1];
  float cutoff;
  ktm_coupling_table coupling;
  /* 1 / alpha_s is at least intercept + slope ln(kT / cutoff). */
  float intercept, slope;
  const ktm_evolver *evolver;
  const ktm_reconstructor *reconstructor;
  /* Extra trials for each ordinary one, always rejected, that keep the variations positive. */
  float oversampling;
  int variation_count;
  ktm_shower_variation variation[];
};

#endif
