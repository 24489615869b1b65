/* A region of a string's world sheet: the plane of two lightlike momenta, and the two directions
 * across it (Sjostrand, Nucl. Phys. B248 (1984) 469). It is written over lanes. */
#ifndef KTM_HOST_HADRONS_STRINGS_REGION_H
#define KTM_HOST_HADRONS_STRINGS_REGION_H

#include "host/hadrons/kallen.h"
#include "kernels/math/vectors.h"

/* A lighter region is taken to have no area, in GeV^2. */
static const double least_region_mass2 = 0.01;

/* The energy and the unit vector of a lightlike momentum. */
typedef ktm_vec4 lightlike;

KTM_KERNEL lightlike lightlike_of(ktm_vec4 p) {
  return vec4(p.e, unit3(p.p));
}
KTM_KERNEL ktm_vec4 momentum_of(lightlike p) {
  return vec4(p.e, scale3(p.e, p.p));
}

/* The lightlike momenta in the plane of a and b that have the same sum, the first nearer to a.
 * It tells whether there are such with positive energies. */
KTM_KERNEL ktm_mask split_into_lightlike(ktm_vec4 a, ktm_vec4 b, ktm_vec4 pair[2]) {
  const ktm_real aa = dot4(a, a), bb = dot4(b, b), ab = dot4(a, b);
  const ktm_real scale = 0.5 / lane_sqrt(ab * ab - aa * bb);
  const ktm_vec4 shift =
      sub4(scale4((bb + ab) * scale - 0.5, a), scale4((aa + ab) * scale - 0.5, b));
  pair[0] = add4(a, shift);
  pair[1] = sub4(b, shift);
  return (pair[0].e > 0) & (pair[1].e > 0);
}

typedef struct {
  ktm_vec4 plus, minus, x, y;
  ktm_real mass2, inverse_mass2;
  ktm_mask has_area;
} string_region;

/* The shares of plus and of minus, and the transverse momentum. */
typedef struct {
  ktm_real plus, minus, x, y;
} region_coordinates;

/* A boost with the mean of the two velocities puts the momenta back to back, along their
 * difference. The transverse axes are those of that frame. */
KTM_KERNEL string_region span_region(lightlike plus, lightlike minus) {
  const ktm_vec3 gap = sub3(plus.p, minus.p), mean = scale3(lane_of(0.5), add3(plus.p, minus.p));
  const ktm_real gap2 = norm2(gap), length = lane_sqrt(gap2), inverse = 1 / length;
  const ktm_real mass2 = plus.e * minus.e * gap2;
  ktm_vec3 x, y;
  complete_frame(scale3(inverse, gap), &x, &y);
  const ktm_vec4 boost = vec4(2 * inverse, scale3(4 / (2 * length + gap2), mean));
  return (string_region){momentum_of(plus),
                         momentum_of(minus),
                         add4(vec4(lane_of(0), x), scale4(dot3(x, mean), boost)),
                         add4(vec4(lane_of(0), y), scale4(dot3(y, mean), boost)),
                         mass2,
                         1 / mass2,
                         mass2 > least_region_mass2};
}

KTM_KERNEL ktm_real plus_share(const string_region *region, ktm_vec4 p) {
  return 2 * region->inverse_mass2 * dot4(p, region->minus);
}
KTM_KERNEL ktm_real minus_share(const string_region *region, ktm_vec4 p) {
  return 2 * region->inverse_mass2 * dot4(p, region->plus);
}

KTM_KERNEL region_coordinates coordinates_in(const string_region *region, ktm_vec4 p) {
  return (region_coordinates){plus_share(region, p), minus_share(region, p), -dot4(p, region->x),
                              -dot4(p, region->y)};
}

KTM_KERNEL ktm_vec4 transverse_in(const string_region *region, ktm_real x, ktm_real y) {
  return add4(scale4(x, region->x), scale4(y, region->y));
}

KTM_KERNEL ktm_vec4 momentum_in(const string_region *region, region_coordinates at) {
  return add4(add4(transverse_in(region, at.x, at.y), scale4(at.plus, region->plus)),
              scale4(at.minus, region->minus));
}

/* The root of Kallen's function of 1 and two squared masses. Not a number if they do not fit. */
KTM_KERNEL ktm_real kallen_root(ktm_real first, ktm_real second) {
  return lane_sqrt(
      lane_select(first + second < 1, kallen_function(lane_of(1), first, second), lane_of(-1)));
}

/* Two hadrons with these masses share `total`. (x, y) is half the difference of their transverse
 * momenta. The first goes along plus, or by the area law with Lund's b sometimes the other way
 * (arXiv:2203.11601, section 7.1). It tells whether they fit. */
KTM_KERNEL ktm_mask share_between_two(const string_region *region, ktm_vec4 total,
                                      const ktm_real mass[2], ktm_real x, ktm_real y, double b,
                                      ktm_real uniform, ktm_vec4 *first) {
  const region_coordinates all = coordinates_in(region, total);
  const ktm_real mt2 = all.plus * all.minus * region->mass2, inverse = 1 / mt2;
  x += 0.5 * all.x;
  y += 0.5 * all.y;
  const ktm_real own = (square(mass[0]) + square(x) + square(y)) * inverse;
  const ktm_real other = (square(mass[1]) + square(all.x - x) + square(all.y - y)) * inverse;
  const ktm_real root = kallen_root(own, other), mean = 0.5 * (1 + own - other);
  const ktm_real forward =
      lane_select(uniform * (1 + lane_exp(b * mt2 * root)) < 1, -0.5 * root, 0.5 * root);
  *first = momentum_in(region, (region_coordinates){(mean + forward) * all.plus,
                                                    (mean - forward) * all.minus, x, y});
  return (root > 0) & (all.plus > 0) & (all.minus > 0);
}

#endif
