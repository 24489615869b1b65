/* What all channels of e+e- -> photon or Z -> partons share. */
#ifndef KTM_KERNELS_PROCESS_EE_PARAMETERS_H
#define KTM_KERNELS_PROCESS_EE_PARAMETERS_H

#include "kernels/process/electroweak.h"
#include "kernels/process/parameters.h"
#include "ktmerge/event.h"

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
  ktm_process_parameters header;
  ktm_electroweak electroweak;
  ktm_constant energy, min_energy, beam_spread;
  /* A state must be heavier than its quarks with these masses. */
  ktm_constant threshold_mass[KTM_FLAVOURS + 1];
  ktm_constant wanted[KTM_FLAVOURS + 1]; /* 1 for a flavour that selects an event, otherwise 0 */
  /* With which the quark at the boson is drawn, by the number of quark pairs. */
  ktm_constant flavour_share[KTM_MAX_PAIRS + 1][KTM_FLAVOURS + 1];
  int massive, spread, isr;
  ktm_radiation radiation;
} ktm_ee_parameters;

KTM_KERNEL const ktm_ee_parameters *ee_parameters(const ktm_process_parameters *header) {
  enum { OWN_BYTES = sizeof(ktm_ee_parameters) };
  KTM_ASSERT(header->bytes == OWN_BYTES);
  return (const ktm_ee_parameters *)header;
}

#endif
