/* The fragmentation function z^-c (1 - z)^a exp(-b mT^2 / z), drawn exactly, by rejection.
 *
 * Each bin in mT^2 has an envelope of strips with equal areas, which follows the function at the
 * bin's lower edge. A larger mT^2 only lowers it, by exp(-b (mT^2 - edge) (1 - z) / z). A bound
 * from below in each strip accepts most points without a call of exp or log. */
#ifndef KTM_HOST_HADRONS_STRINGS_Z_ENVELOPE_H
#define KTM_HOST_HADRONS_STRINGS_Z_ENVELOPE_H

#include "kernels/math/lanes.h"

#include <stdbool.h>

/* The bins follow the bits of a double: eight an octave, from 2^-6 GeV^2, which is below the pion.
 */
enum {
  KTM_Z_STRIPS = 127,
  KTM_Z_BIN_SHIFT = 49,
  KTM_Z_FIRST_BIN = (1023 - 6) << 3,
  KTM_Z_BINS = 16 << 3
};
#define KTM_LEAST_MT2 0x1p-6

typedef struct {
  double a, b, c;
} ktm_z_shape;

typedef struct {
  float left, certain; /* the share of the envelope that is below the function throughout */
} ktm_z_strip;

typedef struct {
  ktm_z_shape shape;
  uint8_t strip_count[KTM_Z_BINS];
  double log_area[KTM_Z_BINS]; /* of the envelope over any one strip */
  ktm_z_strip strips[KTM_Z_BINS][KTM_Z_STRIPS + 1];
} ktm_z_table;

/* It serves from `least_mt2` on. */
void ktm_tabulate_z(ktm_z_shape shape, double least_mt2, ktm_z_table *table);

static inline int ktm_z_bin(double mt2) {
  KTM_ASSERT(mt2 >= KTM_LEAST_MT2);
  uint64_t bits;
  memcpy(&bits, &mt2, sizeof bits);
  const int bin = (int)(bits >> KTM_Z_BIN_SHIFT) - KTM_Z_FIRST_BIN;
  return bin < KTM_Z_BINS ? bin : KTM_Z_BINS - 1;
}

static inline double ktm_z_bin_edge(int bin) {
  const uint64_t bits = (uint64_t)(KTM_Z_FIRST_BIN + bin) << KTM_Z_BIN_SHIFT;
  double edge;
  memcpy(&edge, &bits, sizeof edge);
  return edge;
}

/* A uniform word chooses a strip, and what is left of it the place within. */
typedef struct {
  const ktm_z_strip *strip;
  double place;
  double excess; /* b (mT^2 - the bin's edge) */
} ktm_z_choice;

KTM_KERNEL ktm_z_choice ktm_choose_strip(const ktm_z_table *table, double mt2, uint32_t word) {
  const int bin = ktm_z_bin(mt2);
  KTM_ASSERT(table->strip_count[bin] > 0);
  const uint64_t at = (uint64_t)word * table->strip_count[bin];
  return (ktm_z_choice){&table->strips[bin][at >> 32], 0x1p-32 * (uint32_t)at,
                        table->shape.b * (mt2 - ktm_z_bin_edge(bin))};
}

KTM_KERNEL ktm_real ktm_z_in_strip(ktm_real left, ktm_real right, ktm_real place) {
  return left + (right - left) * place;
}

/* Whether a point at this share of the envelope's height surely lies under the function, since
 * exp(-x) > 1 - x. Both sides are multiplied by z^2, which keeps the order. */
KTM_KERNEL ktm_mask ktm_z_is_certain(ktm_real z, ktm_real certain, ktm_real excess,
                                     ktm_real share) {
  return share * z * z < certain * z * (z - excess * (1 - z));
}

/* Whether it does. */
bool ktm_z_accepts(const ktm_z_table *table, double mt2, const ktm_z_strip *strip, double z,
                   double share);

#endif
