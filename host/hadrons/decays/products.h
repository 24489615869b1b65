/* What a channel gives: species and masses. */
#ifndef KTM_HOST_HADRONS_DECAYS_PRODUCTS_H
#define KTM_HOST_HADRONS_DECAYS_PRODUCTS_H

#include "host/hadrons/decays/multiplicity.h"

/* The caller sets the mother's mass. False if another channel is to be drawn: this one is rarer at
 * that mass, or several tries gave nothing light enough. */
bool ktm_draw_products(const ktm_product_model *model, ktm_species mother,
                       const ktm_decay_channel *channel, ktm_draws *draws, ktm_products *products);

#endif
