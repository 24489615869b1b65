#include "host/hadrons/strings/z_envelope.h"

#include <float.h>

/* Andersson, Gustafson and Soderberg, Z. Phys. C20 (1983) 317, times the constant exp(b mT^2). */
static double log_function(const ktm_z_shape *shape, double mt2, double z) {
  if (z <= 0 || z > 1) return -INFINITY;
  return (shape->a > 0 ? shape->a * log(1 - z) : 0) - shape->c * log(z) -
         shape->b * mt2 * (1 - z) / z;
}

bool ktm_z_accepts(const ktm_z_table *table, double mt2, const ktm_z_strip *strip, double z,
                   double share) {
  const double width = strip[1].left - (double)strip->left;
  return share < width * exp(log_function(&table->shape, mt2, z) - table->log_area[ktm_z_bin(mt2)]);
}

static float peak_of(const ktm_z_shape *shape, double mt2) {
  const double slope = shape->b * mt2, gap = slope - shape->c;
  const double z = 2 * slope / (slope + shape->c + sqrt(gap * gap + 4 * shape->a * slope));
  return (float)fmin(z, 1 - 0x1p-24);
}

typedef struct {
  int count;
  float edge[KTM_Z_STRIPS], certain[KTM_Z_STRIPS]; /* the edge that is further from the peak */
} flank;

/* From the peak outwards. The function falls that way, so it is highest at a strip's inner edge.
 * False if the strips run out before the range of z does. */
static bool cover_flank(const ktm_z_table *table, int bin, float peak, int direction,
                        flank *strips) {
  const double mt2 = ktm_z_bin_edge(bin);
  float inner = peak;
  double density = exp(log_function(&table->shape, mt2, inner) - table->log_area[bin]);
  for (strips->count = 0; inner > 0 && inner < 1; strips->count++) {
    if (strips->count == KTM_Z_STRIPS) return false;
    /* The margins cover the rounding of the peak and of the edges. */
    const float outer = (float)(inner + direction * fmin(1, 0.999 / density - 0x1p-23));
    density = exp(log_function(&table->shape, mt2, outer) - table->log_area[bin]);
    strips->edge[strips->count] = outer;
    strips->certain[strips->count] =
        (float)fmax(0, 0.999 * density * fabs((double)outer - inner) - FLT_MIN);
    inner = outer;
  }
  return true;
}

/* `width` is a guess of that of the strips at the peak. It returns a better one. */
static double cover_bin(ktm_z_table *table, int bin, double width) {
  const float peak = peak_of(&table->shape, ktm_z_bin_edge(bin));
  flank below, above;
  int count;
  do {
    table->log_area[bin] = log_function(&table->shape, ktm_z_bin_edge(bin), peak) + log(width);
    const bool covered =
        cover_flank(table, bin, peak, -1, &below) && cover_flank(table, bin, peak, 1, &above);
    count = covered ? below.count + above.count : 2 * KTM_Z_STRIPS;
    width *= count / (0.9 * KTM_Z_STRIPS);
  } while (count > KTM_Z_STRIPS || count < KTM_Z_STRIPS / 2);
  ktm_z_strip *strip = table->strips[bin];
  for (int i = below.count - 1; i >= 0; i--)
    *strip++ = (ktm_z_strip){below.edge[i], below.certain[i]};
  strip->left = peak;
  for (int i = 0; i < above.count; i++) {
    strip->certain = above.certain[i];
    (++strip)->left = above.edge[i];
  }
  table->strip_count[bin] = (uint8_t)count;
  return width;
}

void ktm_tabulate_z(ktm_z_shape shape, double least_mt2, ktm_z_table *table) {
  table->shape = shape;
  double width = 0.5 / KTM_Z_STRIPS;
  for (int bin = ktm_z_bin(fmax(KTM_LEAST_MT2, least_mt2)); bin < KTM_Z_BINS; bin++)
    width = cover_bin(table, bin, width);
}
