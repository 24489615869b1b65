/* Three- and four-vectors over lanes. The metric is (+, -, -, -). */
#ifndef KTM_KERNELS_MATH_VECTORS_H
#define KTM_KERNELS_MATH_VECTORS_H

#include "kernels/math/lanes.h"

typedef struct {
  ktm_real x, y, z;
} ktm_vec3;

typedef struct {
  ktm_real e;
  ktm_vec3 p;
} ktm_vec4;

KTM_KERNEL ktm_vec3 vec3(ktm_real x, ktm_real y, ktm_real z) {
  ktm_vec3 v = {x, y, z};
  return v;
}

KTM_KERNEL ktm_vec3 add3(ktm_vec3 a, ktm_vec3 b) {
  return vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}
KTM_KERNEL ktm_vec3 sub3(ktm_vec3 a, ktm_vec3 b) {
  return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}
KTM_KERNEL ktm_vec3 scale3(ktm_real c, ktm_vec3 a) {
  return vec3(c * a.x, c * a.y, c * a.z);
}
KTM_KERNEL ktm_real dot3(ktm_vec3 a, ktm_vec3 b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
KTM_KERNEL ktm_real norm2(ktm_vec3 a) {
  return dot3(a, a);
}
KTM_KERNEL ktm_vec3 unit3(ktm_vec3 a) {
  return scale3(1 / lane_sqrt(norm2(a)), a);
}

KTM_KERNEL ktm_vec3 cross3(ktm_vec3 a, ktm_vec3 b) {
  return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

KTM_KERNEL ktm_vec3 select3(ktm_mask mask, ktm_vec3 a, ktm_vec3 b) {
  return vec3(lane_select(mask, a.x, b.x), lane_select(mask, a.y, b.y),
              lane_select(mask, a.z, b.z));
}

/* Completes the unit vector n to a right-handed frame (u, v, n), without a singular direction
 * (Duff et al., JCGT 6 (2017) 1). */
KTM_KERNEL void complete_frame(ktm_vec3 n, ktm_vec3 *u, ktm_vec3 *v) {
  ktm_real sign = lane_select(n.z < 0, lane_of(-1), lane_of(1));
  ktm_real a = -1 / (sign + n.z);
  *u = vec3(1 + sign * n.x * n.x * a, sign * n.x * n.y * a, -sign * n.x);
  *v = cross3(n, *u);
}

/* The unit vector across the unit vector n, at this azimuth in turns. */
KTM_KERNEL ktm_vec3 unit_across(ktm_vec3 n, ktm_real turns) {
  ktm_vec3 u, v;
  ktm_real sine, cosine;
  complete_frame(n, &u, &v);
  lane_sincos_turns(turns, &sine, &cosine);
  return add3(scale3(cosine, u), scale3(sine, v));
}

KTM_KERNEL ktm_vec4 vec4(ktm_real e, ktm_vec3 p) {
  ktm_vec4 v = {e, p};
  return v;
}

KTM_KERNEL ktm_vec4 add4(ktm_vec4 a, ktm_vec4 b) {
  return vec4(a.e + b.e, add3(a.p, b.p));
}
KTM_KERNEL ktm_vec4 sub4(ktm_vec4 a, ktm_vec4 b) {
  return vec4(a.e - b.e, sub3(a.p, b.p));
}
KTM_KERNEL ktm_vec4 scale4(ktm_real c, ktm_vec4 a) {
  return vec4(c * a.e, scale3(c, a.p));
}
KTM_KERNEL ktm_real dot4(ktm_vec4 a, ktm_vec4 b) {
  return a.e * b.e - dot3(a.p, b.p);
}

KTM_KERNEL ktm_vec4 select4(ktm_mask mask, ktm_vec4 a, ktm_vec4 b) {
  return vec4(lane_select(mask, a.e, b.e), select3(mask, a.p, b.p));
}

#endif
