/* The momenta of a decay's products, with the weight of its matrix element. */
#ifndef KTM_HOST_HADRONS_DECAYS_MATRIX_ELEMENTS_H
#define KTM_HOST_HADRONS_DECAYS_MATRIX_ELEMENTS_H

#include "host/hadrons/decays/phase_space.h"

/* Three products, but for their orientation: the mass of the last two, and in their frame the
 * cosine of the angle between the first and the second. */
typedef struct {
  double pair_mass, cosine;
} ktm_dalitz_point;

/* Whether ktm_draw_dalitz_point takes these products. */
bool ktm_has_dalitz_plot(ktm_matrix_element element, const ktm_products *products);
ktm_dalitz_point ktm_draw_dalitz_point(ktm_matrix_element element, const ktm_products *products,
                                       ktm_draws *draws);

/* For any products, in the rest frame of the mother. False if no try was accepted. */
bool ktm_draw_momenta(ktm_matrix_element element, const ktm_products *products, ktm_draws *draws,
                      ktm_vec4 *momenta);

#endif
