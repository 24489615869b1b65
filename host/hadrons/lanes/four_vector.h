/* One four-vector in one register, and the way from such vectors to lanes and back. */
#ifndef KTM_HOST_HADRONS_LANES_FOUR_VECTOR_H
#define KTM_HOST_HADRONS_LANES_FOUR_VECTOR_H

#include "kernels/math/vectors.h"
#include "ktmerge/event.h"

typedef double ktm_four __attribute__((vector_size(32), aligned(8)));

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares the name */
#define EACH_LANE(lane) KTM_UNROLL for (int lane = 0; lane < KTM_LANES; lane++)

/* With memcpy GCC goes through the stack in two halves, and loading them as one stalls. */
typedef ktm_four __attribute__((may_alias)) four_in_memory;

KTM_KERNEL ktm_four four_of(const ktm_momentum *p) {
  return *(const four_in_memory *)p;
}

KTM_KERNEL void four_store(ktm_four v, ktm_momentum *p) {
  *(four_in_memory *)p = v;
}

KTM_KERNEL double four_dot(ktm_four a, ktm_four b) {
  const ktm_four terms = a * b;
  return (terms[0] - terms[2]) - (terms[1] + terms[3]);
}

#if KTM_LANES == 4 && defined(__AVX2__)
KTM_KERNEL void transpose(ktm_real a, ktm_real b, ktm_real c, ktm_real d, ktm_real out[4]) {
  const __m256d even_ab = _mm256_unpacklo_pd(a, b), odd_ab = _mm256_unpackhi_pd(a, b);
  const __m256d even_cd = _mm256_unpacklo_pd(c, d), odd_cd = _mm256_unpackhi_pd(c, d);
  out[0] = _mm256_permute2f128_pd(even_ab, even_cd, 0x20);
  out[1] = _mm256_permute2f128_pd(odd_ab, odd_cd, 0x20);
  out[2] = _mm256_permute2f128_pd(even_ab, even_cd, 0x31);
  out[3] = _mm256_permute2f128_pd(odd_ab, odd_cd, 0x31);
}

KTM_KERNEL ktm_vec4 to_lanes(const ktm_four v[KTM_LANES]) {
  ktm_real out[4];
  transpose(v[0], v[1], v[2], v[3], out);
  return vec4(out[0], vec3(out[1], out[2], out[3]));
}

KTM_KERNEL void from_lanes(ktm_vec4 p, ktm_four v[KTM_LANES]) {
  ktm_real out[4];
  transpose(p.e, p.p.x, p.p.y, p.p.z, out);
  EACH_LANE(lane) v[lane] = out[lane];
}
#else
KTM_KERNEL ktm_vec4 to_lanes(const ktm_four v[KTM_LANES]) {
  double components[4][KTM_LANES];
  KTM_UNROLL
  for (int i = 0; i < 4; i++)
    EACH_LANE(lane) components[i][lane] = v[lane][i];
  ktm_vec4 p;
  memcpy(&p, components, sizeof p);
  return p;
}

KTM_KERNEL void from_lanes(ktm_vec4 p, ktm_four v[KTM_LANES]) {
  EACH_LANE(lane)
  v[lane] = (ktm_four){KTM_LANE(p.e, lane), KTM_LANE(p.p.x, lane), KTM_LANE(p.p.y, lane),
                       KTM_LANE(p.p.z, lane)};
}
#endif

/* The lanes of an expression in `lane` that gives a number. */
#define GATHER(expression)                                                                         \
  __extension__({                                                                                  \
    double numbers[KTM_LANES];                                                                     \
    EACH_LANE(lane) numbers[lane] = (expression);                                                  \
    ktm_real lanes;                                                                                \
    memcpy(&lanes, numbers, sizeof lanes);                                                         \
    lanes;                                                                                         \
  })

/* Assigns a ktm_vec4 to the ktm_four that an expression in `lane` names. */
#define SCATTER_FOUR(target, value)                                                                \
  do {                                                                                             \
    ktm_four scattered[KTM_LANES];                                                                 \
    from_lanes(value, scattered);                                                                  \
    EACH_LANE(lane)(target) = scattered[lane];                                                     \
  } while (0)

/* The lanes of an expression in `lane` that gives a ktm_four. */
#define GATHER_FOUR(expression)                                                                    \
  __extension__({                                                                                  \
    ktm_four gathered[KTM_LANES];                                                                  \
    EACH_LANE(lane) gathered[lane] = (expression);                                                 \
    to_lanes(gathered);                                                                            \
  })

#endif
