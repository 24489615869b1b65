/* The NLL branching probabilities of hep-ph/0109231, section 2.1, with the quark masses of Krauss
 * and Rodrigo, hep-ph/0303038. For a quark or a gluon that starts at Q,
 *
 *     q Gamma(q, Q) = alpha_s(q) (colour ln(Q / q) + remainder(q)),
 *
 * and for a gluon that becomes a pair, q Gamma_f(q) = alpha_s(q) pair_rate(q). */
#ifndef KTM_HOST_QCD_NLL_H
#define KTM_HOST_QCD_NLL_H

#include "host/qcd/coupling.h"
#include "ktmerge/status.h"

typedef struct {
  ktm_coupling coupling;
  double scale_factor;           /* on the argument of alpha_s */
  double fixed_alpha_s;          /* 0: it runs */
  bool cmw;                      /* the bremsstrahlung coupling */
  bool leading_log;              /* no remainders but the dead cone, and no g -> q qbar */
  double mass[KTM_FLAVOURS + 1]; /* in the amplitudes, by PDG code */
} ktm_nll;

/* The paper's own. */
ktm_nll ktm_nll_of(const ktm_process_settings *process);

double ktm_nll_coupling(const ktm_nll *nll, double q);
/* Refuses a resolution of q GeV that is too close to the Landau pole. */
ktm_status ktm_nll_check_scale(const ktm_nll *nll, double q, ktm_error *error);

/* A parton is a flavour or KTM_GLUON. */
double ktm_nll_colour(int parton);
double ktm_nll_remainder(const ktm_nll *nll, int parton, double q);
double ktm_nll_pair_rate(const ktm_nll *nll, int flavour, double q);

enum { KTM_NLL_BREAKS = 2 * KTM_THRESHOLDS + 2 };

/* The values of ln(q / low) between which all of these are smooth, from 0 to ln(high / low).
 * Returns their number. */
int ktm_nll_breaks(const ktm_nll *nll, double low, double high, double breaks[KTM_NLL_BREAKS]);

#endif
