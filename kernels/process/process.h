/* The part of the model that all channels share. */
#ifndef KTM_KERNELS_PROCESS_PROCESS_H
#define KTM_KERNELS_PROCESS_PROCESS_H

#include "kernels/process/electroweak.h"

enum { KTM_RETURN_BINS = 256 };

/* Initial-state radiation, in l = -ln(s'/s). */
typedef struct {
  ktm_constant exponent;     /* eta = (alpha / pi) (ln(s / m_e^2) - 1) */
  ktm_constant soft_norm;    /* exp(eta (3/4 - gamma_E)) / Gamma(1 + eta) */
  ktm_constant log_max_loss; /* ln l_max */
  ktm_constant volume;       /* the constant part of the Jacobian */
  /* Bins of (l / l_max)^(2 eta) that hold equal shares of the Born cross section. */
  ktm_constant edge[KTM_RETURN_BINS + 1];
} ktm_radiation;

typedef struct {
  ktm_electroweak electroweak;
  ktm_constant energy, min_energy, beam_spread;
  ktm_constant merging_scale2;
  /* A state must be heavier than its quarks with these masses. */
  ktm_constant threshold_mass[KTM_FLAVOURS + 1];
  ktm_constant wanted[KTM_FLAVOURS + 1]; /* 1 for a flavour that selects an event, otherwise 0 */
  /* Acceptance is enhanced by (node^2 / Q1^2) to these powers. */
  ktm_constant hardest_power, softest_power;
  int massive, spread, isr, scale_enhanced;
  ktm_radiation radiation;
} ktm_process_parameters;

#endif
