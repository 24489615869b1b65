/* Which hadron two flavours make: spins, mixing and SU(6) (hep-ph/0603175, section 12.1). */
#ifndef KTM_HOST_HADRONS_STRINGS_MULTIPLETS_H
#define KTM_HOST_HADRONS_STRINGS_MULTIPLETS_H

#include "host/hadrons/hadron.h"
#include "host/settings/table/hadrons.h"

enum { KTM_MOST_PROJECTIONS = 6 };

/* The chances add up to less than 1 where a suppression rejects the two flavours. */
typedef struct {
  int count;
  ktm_species species[KTM_MOST_PROJECTIONS + 1]; /* KTM_NO_SPECIES after the last */
  double chance[KTM_MOST_PROJECTIONS], total;
} ktm_projections;

/* `quark` is a quark or an antiquark. `other` is one of the other sign, or a diquark of the same.
 */
ktm_projections ktm_project(const ktm_string_settings *settings, int32_t quark, int32_t other);

/* The largest SU(6) weight of a diquark with any quark. ktm_project divides by it. */
double ktm_largest_su6_weight(const ktm_string_settings *settings, int32_t diquark);

#endif
