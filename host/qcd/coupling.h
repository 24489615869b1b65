/* The MSbar strong coupling with three to five flavours, continuous at the c and b masses. */
#ifndef KTM_HOST_QCD_COUPLING_H
#define KTM_HOST_QCD_COUPLING_H

#include "host/settings/table/process.h"

enum { KTM_LIGHT_FLAVOURS = 3, KTM_THRESHOLDS = KTM_FLAVOURS - KTM_LIGHT_FLAVOURS };

typedef struct {
  int loops;
  double threshold[KTM_THRESHOLDS];    /* GeV, rising */
  double log_pole[KTM_THRESHOLDS + 1]; /* ln(Landau pole / GeV) with 3, 4 and 5 flavours */
} ktm_coupling;

ktm_coupling ktm_coupling_of(const ktm_process_settings *process);

/* The exact solution of the one- or two-loop equation at q GeV; infinite from the pole down. */
double ktm_alpha_s(const ktm_coupling *coupling, double q);

/* The bremsstrahlung coupling alpha_s (1 + K alpha_s / 2 pi) of Catani, Marchesini and Webber,
 * Nucl. Phys. B349 (1991) 635. K, and so this coupling, steps at the thresholds. */
double ktm_alpha_s_cmw(const ktm_coupling *coupling, double q);

int ktm_active_flavours(const ktm_coupling *coupling, double q);
double ktm_landau_pole(const ktm_coupling *coupling);

#endif
