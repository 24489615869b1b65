/* The hadrons that two flavours make, from a table. */
#ifndef KTM_HOST_HADRONS_FLAVOURS_H
#define KTM_HOST_HADRONS_FLAVOURS_H

#include "host/hadrons/draws.h"
#include "host/hadrons/particles.h"
#include "host/hadrons/strings/flavour_codes.h"
#include "host/hadrons/strings/multiplets.h"
#include "host/hadrons/strings/tunnelling.h"

typedef struct {
  /* By the flavours of a quark and of the other parton, and by whether the quark is negative. */
  ktm_projections hadrons[KTM_B_QUARK][KTM_END_FLAVOURS][2];
} ktm_flavour_model;

void ktm_tabulate_flavours(const ktm_string_settings *settings, ktm_flavour_model *model);

/* The hadrons of a colour triplet and an antitriplet, in any order. Two diquarks make none. */
const ktm_projections *ktm_projections_of(const ktm_flavour_model *model, int32_t a, int32_t b);

/* The one at which the sum of the chances passes `uniform`; KTM_NO_SPECIES if it never does. */
static inline ktm_species ktm_projection_at(const ktm_projections *list, double uniform) {
  int passed = 0;
  for (int i = 0; i < KTM_MOST_PROJECTIONS; i++) {
    uniform -= list->chance[i];
    passed += uniform >= 0;
  }
  return list->species[passed];
}

/* One of them, whatever their suppression. */
static inline ktm_species ktm_hadron_of(const ktm_flavour_model *model, int32_t a, int32_t b,
                                        uint32_t word) {
  const ktm_projections *hadrons = ktm_projections_of(model, a, b);
  return ktm_projection_at(hadrons, hadrons->total * ktm_uniform_of(word));
}

/* KTM_NO_SPECIES if a suppression rejects the two: then try other flavours. */
static inline ktm_species ktm_combine(const ktm_flavour_model *model, int32_t a, int32_t b,
                                      ktm_draws *draws) {
  return ktm_projection_at(ktm_projections_of(model, a, b), ktm_draw_uniform(draws));
}

#endif
