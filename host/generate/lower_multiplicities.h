/* What `min-partons` leaves out of a run, measured roughly by a small run of its own. */
#ifndef KTM_HOST_GENERATE_LOWER_MULTIPLICITIES_H
#define KTM_HOST_GENERATE_LOWER_MULTIPLICITIES_H

#include "host/generate/generator.h"

/* In pb. All zero for a run that starts at the Born partons. */
typedef struct {
  ktm_observed observed;             /* of the driving scheme */
  double by_weight[KTM_MAX_WEIGHTS]; /* before the cuts on jets */
  /* With cuts on jets, what passes them; and what one trial event stood for. */
  ktm_cross_section passing[KTM_MAX_PARTONS + 1];
  double resolution[KTM_MAX_PARTONS + 1];
  ktm_error refusal; /* if that run cannot be made, and the rest is unknown */
} ktm_lower_multiplicities;

/* After the warm-up. It fails only when it is stopped, or for lack of memory. */
ktm_status ktm_measure_lower_multiplicities(const ktm_generator *generator,
                                            ktm_lower_multiplicities *lower, ktm_error *error);

#endif
