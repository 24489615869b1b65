/* The particle table: what strings and decays know of each species. particles.def has the data. */
#ifndef KTM_HOST_HADRONS_PARTICLES_H
#define KTM_HOST_HADRONS_PARTICLES_H

#include "host/hadrons/hadron.h"

/* KTM_SPECIES(211) is the row of the pi+, and KTM_ANTISPECIES(211) that of the pi-. */
#define KTM_SPECIES(code) KTM_SPECIES_##code
#define KTM_ANTISPECIES(code) KTM_ANTISPECIES_##code

/* Row 0 is for a code that the table does not have. Such a particle is stable. */
enum {
  KTM_NO_SPECIES,
#define PARTICLE(code, ...) KTM_SPECIES(code), KTM_ANTISPECIES(code),
#define SELF_CONJUGATE(code, ...) KTM_SPECIES(code),
#include "host/hadrons/particle_rows.h"
  KTM_SPECIES_COUNT
};

/* In GeV and mm. Without a width, the three numbers after it are 0. */
typedef struct {
  double mass, ctau, width, min_mass, max_mass;
  double threshold; /* the masses of the decay products, averaged over the channels, or 0 */
  int32_t id;
  ktm_species antiparticle; /* its own row if it has none */
  int16_t charge;           /* in units of e */
} ktm_species_row;

extern const ktm_species_row ktm_species_table[KTM_SPECIES_COUNT];

ktm_species ktm_species_of(int32_t id);

/* Of a quark up to b, a diquark or a gluon, of either sign; 0 for any other code. The first is the
 * mass of the parton itself. The second is larger, and estimates the masses of its hadrons. */
double ktm_parton_mass(int32_t id);
double ktm_constituent_mass(int32_t id);

/* The inverse of the cumulative distribution of each species' mass, in bins of equal probability.
 * At the fraction t of a bin the mass is above the nominal one by low + span t / (1 + bend (1 -
 * t)), which is exact for the tail of a Breit-Wigner shape. */
enum { KTM_MASS_BIN_BITS = 6, KTM_MASS_BINS = 1 << KTM_MASS_BIN_BITS };
typedef struct {
  float low, span, bend;
} ktm_mass_bin;
typedef struct {
  struct {
    double mass;
    uint32_t first_bin, bin_mask; /* both 0 without a width */
  } of[KTM_SPECIES_COUNT];
  ktm_mass_bin bins[];
} ktm_mass_shapes;

/* NULL if memory is out. The caller calls free. */
ktm_mass_shapes *ktm_mass_shapes_alloc(void);

/* How many of the species' bins begin below this mass. Without a width, all or none. */
uint32_t ktm_mass_bins_below(const ktm_mass_shapes *shapes, ktm_species species, double mass);

/* From a uniform word. It rises with the word, and is the nominal mass if there is no width. */
static inline double ktm_draw_mass(const ktm_mass_shapes *shapes, ktm_species species,
                                   uint32_t word) {
  const uint32_t place = (word >> (32 - KTM_MASS_BIN_BITS)) & shapes->of[species].bin_mask;
  const ktm_mass_bin *bin = &shapes->bins[shapes->of[species].first_bin + place];
  const float t = (float)(int32_t)((word << KTM_MASS_BIN_BITS) >> 8) * 0x1p-24F;
  return shapes->of[species].mass + (double)(bin->low + bin->span * t / (1 + bin->bend * (1 - t)));
}

#endif
